#pragma once

#include "lenz/model/motions.h"

namespace lenz::dynamics {

/// The skew-symmetric gyroscopic matrix G in q̈ + Ω G q̇ + …, of the bars that turn with the spindle;
/// empty if none does. Collective.
Matrix gyroscopic_matrix(const std::vector<model::Part>& parts, const model::Motions& motions);

} // namespace lenz::dynamics
