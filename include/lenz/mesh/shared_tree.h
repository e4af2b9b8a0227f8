#pragma once

#include "lenz/core/communicator.h"
#include "lenz/geometry/cell_tree.h"

namespace lenz::mesh {

/// Finds places in a mesh of which each rank holds a share, with named nodes.
class SharedTree {
public:
  /// A hit for each point, among copies of the cells that were found.
  struct Found {
    geometry::CellMesh mesh;
    std::vector<geometry::CellTree::Hit> hits;
  };

  /// Collective.
  SharedTree(geometry::CellMesh own, const Communicator& comm);

  const Communicator& comm() const { return comm_; }
  const geometry::CellMesh& own() const { return tree_.mesh(); }
  /// Of all shares.
  const Eigen::AlignedBox3d& bounds() const { return bounds_; }

  /// As `CellTree::nearest`. Collective, but each rank passes the points that it needs.
  Found nearest(const Points& points, double reach = std::numeric_limits<double>::infinity()) const;

private:
  Communicator comm_;
  geometry::CellTree tree_;
  std::vector<Eigen::AlignedBox3d> boxes_; ///< of each rank
  Eigen::AlignedBox3d bounds_;
};

} // namespace lenz::mesh
