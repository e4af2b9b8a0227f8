#pragma once

#include "lenz/geometry/cell_mesh.h"

#include <limits>
#include <optional>

namespace lenz::geometry {

/// Finds places in a mesh, in about logarithmic time.
class CellTree {
public:
  struct Hit {
    int cell = -1;
    Vec3 coordinates = Vec3::Zero();
    Vec3 position = Vec3::Zero();
    double distance = std::numeric_limits<double>::infinity();
  };

  CellTree() = default;
  explicit CellTree(CellMesh mesh);

  const CellMesh& mesh() const { return mesh_; }
  const Eigen::AlignedBox3d& bounds() const { return branches_.back().box; }
  const Cell& cell(const Hit& hit) const { return mesh_.cells[hit.cell]; }

  /// The mesh's nearest point. Its cell is -1 if there is none within `reach`.
  Hit nearest(const Vec3& point, double reach = std::numeric_limits<double>::infinity()) const;
  /// The solid cell that holds a point.
  std::optional<Hit> holding(const Vec3& point) const;
  /// Whether a point lies within, or on, any closed surface of triangles that face outwards.
  bool encloses(const Vec3& point) const;
  /// How far a ray goes until it leaves through a mesh of triangles that face outwards; infinite if
  /// it never does.
  double exit_along(const Vec3& start, const Vec3& direction) const;

private:
  struct Branch {
    Eigen::AlignedBox3d box;
    int cell = -1; ///< of a leaf
    std::array<int, 2> halves{};
  };

  int add_branch(const int* first, int n);
  /// Visits the cells whose boxes `gap` puts below `bound`, the nearest first. That may shrink.
  template <typename Gap, typename Visit>
  void search(int branch, const double& bound, const Gap& gap, const Visit& visit) const;
  /// Exact if the cell comes within `reach`.
  Hit project(int cell, const Vec3& point, double reach) const;

  CellMesh mesh_;
  std::vector<double> bulges_; ///< how far each cell may lie off the straight one
  std::vector<Branch> branches_;
  /// Points mostly come cell by cell, so the last one found is tried first.
  mutable int last_ = 0;
};

} // namespace lenz::geometry
