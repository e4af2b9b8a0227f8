#pragma once

#include <string>

namespace lenz::linalg {

/// Those of deal.II, PETSc, SLEPc, MUMPS and MPI, a line for each, without the last line's end.
std::string toolkit_versions();

} // namespace lenz::linalg
