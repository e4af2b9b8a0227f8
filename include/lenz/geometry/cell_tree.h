#pragma once

#include "lenz/geometry/box_tree.h"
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
  /// Of the cells' hulls.
  const BoxTree& boxes() const { return boxes_; }
  Box bounds() const { return boxes_.bounds(); }
  const Cell& cell(const Hit& hit) const { return mesh_.cells[hit.cell]; }

  /// The mesh's nearest point. Its cell is -1 if there is none within `reach`.
  Hit nearest(const Vec3& point, double reach = std::numeric_limits<double>::infinity()) const;

private:
  /// The nearest point of one cell. Exact if that comes within `reach`.
  Hit project(int cell, const Vec3& point, double reach) const;
  /// The solid cell that holds a point. It may miss a strongly curved sliver.
  std::optional<Hit> holding(const Vec3& point) const;

  CellMesh mesh_;
  std::vector<double> bulges_; ///< how far each cell may lie off the straight one
  BoxTree boxes_;
  /// Points mostly come cell by cell, so the last one found is tried first.
  mutable int last_ = 0;
};

} // namespace lenz::geometry
