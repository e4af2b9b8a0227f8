#pragma once

#include "lenz/dynamics/system.h"

/// What dampers do to each natural mode. Modes are numbered as in `System::real_modes`.
namespace lenz::dynamics {

/// Mode tracking: for each mode of a system without dampers, the coupled mode that it has become;
/// none if it is rigid or overdamped. They are paired in order while their numbers agree, by
/// frequency if modes were added, and by kinetic energy if some were lost. Where an absorber splits
/// a mode, the less damped half is tracked.
std::vector<std::optional<int>> track_modes(const System& natural,
                                            const std::vector<CoupledMode>& coupled);

struct AddedDamping {
  int mode;
  double ratio; ///< Re Z(iω) / 2ω at the mode's own frequency; 0 if it is rigid
};

/// All modes, by the damping ratio that an impedance adds to them, descending.
std::vector<AddedDamping> most_damped(const System& natural, const model::Impedance& Z);

} // namespace lenz::dynamics
