#pragma once

#include "lenz/geometry/block.h"

#include <functional>

namespace lenz::geometry {

/// Finds the least of a function over some blocks, without asking the far ones.
class BoxTree {
public:
  explicit BoxTree(const std::vector<Block>& blocks = {});

  /// No block's `value` may be below `slope` times the point's distance from its bounds.
  double least(const Vec3& point, double slope, const std::function<double(int)>& value) const;

private:
  struct Tree;
  std::shared_ptr<Tree> tree_;
};

} // namespace lenz::geometry
