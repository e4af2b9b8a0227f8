#pragma once

#include "lenz/fem/mesh.h"
#include "lenz/linalg/transfer.h"

namespace lenz::fem {

/// Continuous Lagrange elements of one degree, numbered by a DoFHandler. Within a hexahedron the
/// nodes run fastest along the first coordinate. For the second degree they are those of the cell.
class Space {
public:
  /// Each node has `block` unknowns. Collective.
  Space(const Mesh& mesh, int degree, int block = 1);

  const linalg::Layout& layout() const { return layout_; }
  int degree() const { return degree_; }

  /// The global numbers of an owned cell's nodes.
  linalg::Clique nodes(int cell) const {
    return {nodes_.begin() + starts_[cell], nodes_.begin() + starts_[cell + 1]};
  }
  /// Those of all owned cells.
  std::vector<linalg::Clique> cliques() const;

  // The following are for solids.
  /// Where the nodes lie in the reference cell.
  const Points& support_points() const { return support_points_; }
  /// The shape functions at some points of that cell: a row for each point, a column for each node.
  Matrix values(const Points& at) const;
  /// The same with three rows for each point.
  Matrix gradients(const Points& at) const;

  /// The linear functions among these: each owned node in terms of its cell's corners.
  std::vector<linalg::Entry> linear_weights() const;
  /// About what the Cholesky factor of a matrix on this space takes [bytes]. Collective.
  double factor_bytes(const Mesh& mesh) const;

private:
  geometry::CellKind kind_;
  int degree_;
  linalg::Layout layout_;
  std::vector<int> nodes_;
  std::vector<int> starts_{0};
  Points support_points_;
};

} // namespace lenz::fem
