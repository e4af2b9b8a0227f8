#pragma once

#include "lenz/dynamics/system.h"

namespace lenz::output {

/// For each real mode of a system without dampers, what becomes of it among some coupled modes:
/// none if it is rigid, or has ceased to oscillate. Where an absorber splits a mode, the less
/// damped half counts.
std::vector<std::optional<int>> heirs(const dynamics::System& natural,
                                      const std::vector<dynamics::CoupledMode>& coupled);

} // namespace lenz::output
