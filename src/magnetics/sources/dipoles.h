#pragma once

#include "cluster_tree.h"
#include "lenz/magnetics/sources/magnetisation.h"

namespace lenz::magnetics {

/// A body's polarisation as dipoles throughout its volume. They give A, and B within the body.
class Dipoles {
public:
  explicit Dipoles(std::vector<PolarisedCell> cells);

  const std::vector<PolarisedCell>& cells() const { return cells_; }
  /// `depth` is how far the point lies below the body's surface.
  Vec3 field(Quantity quantity, const Vec3& point, double depth) const;

private:
  std::vector<PolarisedCell> cells_;
  ClusterTree tree_;
  double mean_radius_ = 0;
};

} // namespace lenz::magnetics
