#pragma once

#include "lenz/geometry/block.h"

namespace lenz::geometry {

/// A whole block, or the sphere that just fits into a cylinder.
struct Solid {
  Block block;
  bool sphere = false;

  double volume() const { return block.volume() * (sphere ? 2.0 / 3 : 1); }

  double signed_distance(const Vec3& position) const {
    return sphere ? (position - block.chart.origin).norm() - block.box.max()[0]
                  : block.signed_distance(position);
  }

  double edge_distance(const Vec3& position) const {
    return sphere ? std::numeric_limits<double>::infinity() : block.edge_distance(position);
  }
};

} // namespace lenz::geometry
