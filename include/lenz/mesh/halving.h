#pragma once

#include "lenz/mesh/tetrahedra.h"

namespace lenz::mesh {

/// Splits each cell into eight, on the rank that has it. Collective; throws a RunError if a curved
/// cell gives one that is inside out.
Tetrahedra halved(const Tetrahedra& mesh);

} // namespace lenz::mesh
