#pragma once

#include "lenz/eddy/air_axis.h"
#include "lenz/linalg/separation.h"

namespace lenz::eddy {

/// Solves Poisson's equation on the used nodes of three axes. A radius must be the last.
/// Collective.
linalg::Separation air_solver(const std::array<AirAxis, 3>& axes, const Team& team);

} // namespace lenz::eddy
