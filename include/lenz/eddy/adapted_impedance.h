#pragma once

#include "lenz/eddy/eddy_currents.h"

namespace lenz::eddy {

/// The impedance on other motions, of conductors whose walls have been thinned, without a new
/// solve: Galerkin projection on the currents that are already known. It stays passive, and its
/// error is of the second order in the change. A thinner wall counts as one that conducts less.
/// Collective.
model::Impedance adapted_impedance(const EddyCurrents& eddy, const model::Motions& motions,
                                   const std::vector<Carried>& carried,
                                   const model::WallShare& remaining);

} // namespace lenz::eddy
