#pragma once

#include "lenz/core/algebra.h"

#include <functional>

namespace lenz::eddy {

/// Magnets and iron that move as one rigid body.
struct Carried {
  std::function<Points(const Points&)> flux_density; ///< their share of the steady field
  Vec3 center;
  Matrix motion; ///< displacement and rotation, with a column for each of the first motions
};

/// Turns u × B at some points into that of the speeds relative to each source.
void subtract_carried(const std::vector<Carried>& carried, const Points& points, Matrix& E);

} // namespace lenz::eddy
