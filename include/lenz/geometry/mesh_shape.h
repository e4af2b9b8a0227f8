#pragma once

#include "lenz/geometry/block.h"
#include "lenz/geometry/cell_tree.h"

namespace lenz::geometry {

/// The solid that a mesh describes: its cells, or the walls around them if it is a surface.
class MeshShape {
public:
  /// A surface needs the thickness of each region. Solid cells must not be inside out.
  explicit MeshShape(CellMesh cells, std::vector<double> thicknesses = {});

  const CellMesh& cells() const { return cells_; }
  const std::vector<double>& thicknesses() const { return thicknesses_; }
  bool is_surface() const { return !thicknesses_.empty(); }

  /// They fill the solid. Walls overlap a little where they meet.
  const CellMesh& tetrahedra() const { return inside_.mesh(); }
  /// Triangles that face outwards.
  const CellTree& skin() const { return skin_; }
  /// The lines along which the skin folds.
  const CellTree& edges() const { return edges_; }

  double volume() const { return volume_; }
  /// The least of a surface's walls; else twice the volume over the area.
  double thickness() const { return thickness_; }
  bool contains(const Vec3& point) const { return inside_.holding(point).has_value(); }

  /// The ends of a short line through the wall, at the solid's point nearest to a position.
  std::array<Vec3, 2> wall_at(const Vec3& position) const;

private:
  CellMesh cells_;
  std::vector<double> thicknesses_;
  CellTree inside_;
  CellTree skin_;
  CellTree edges_;
  double volume_;
  double thickness_;
};

/// A mesh in a block's coordinates, moved to where the block is.
inline CellMesh placed(const Block& block, CellMesh mesh) {
  for (Vec3& node : mesh.nodes)
    node = block.chart.position(node);
  return mesh;
}

} // namespace lenz::geometry
