#pragma once

#include "lenz/linalg/symmetric_matrix.h"

#include <array>

namespace lenz::linalg {

/// The linear functions among those of quadratic simplices, by their values at the corners.
class LinearSubspace {
public:
  /// `ends` has the two corners that each owned node lies between; for a corner, itself twice.
  /// Collective.
  LinearSubspace(const Layout& layout, const std::vector<std::array<int, 2>>& ends);

  /// Takes the values at the corners to those at all nodes.
  _p_Mat* interpolation() const { return interpolation_.get(); }

private:
  std::shared_ptr<_p_Mat> interpolation_;
};

} // namespace lenz::linalg
