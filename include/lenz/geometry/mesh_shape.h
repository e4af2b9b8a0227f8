#pragma once

#include "lenz/core/team.h"
#include "lenz/geometry/block.h"
#include "lenz/geometry/cell_tree.h"
#include "lenz/geometry/sheets.h"

namespace lenz::geometry {

/// The solid that a mesh describes: its cells, or the walls around them if it is a surface. Each
/// rank holds a share of the cells and the whole skin, so it answers for any point by itself.
class MeshShape {
public:
  /// From a share of solid cells, none inside out, and the outer faces of all shares. Collective.
  MeshShape(CellMesh own, const CellMesh& faces, const Team& team);
  /// From a whole surface, and the thickness of each of its regions.
  MeshShape(const CellMesh& surface, std::vector<double> thicknesses, const Team& team);

  const Team& team() const { return team_; }
  /// This rank's share. Those of a surface face like their sheets, and have the region r + n s, if
  /// they lie in sheet s and in region r of n.
  const CellMesh& cells() const { return cells_; }
  /// Of all ranks.
  int n_cells() const { return n_cells_; }
  /// Whether the cells of all ranks are tetrahedra.
  bool tetrahedral() const { return tetrahedral_; }
  /// This rank's share of those that fill the solid. Walls overlap a little where they meet.
  CellMesh tetrahedra() const;

  bool is_surface() const { return !thicknesses_.empty(); }
  const std::vector<double>& thicknesses() const { return thicknesses_; }
  /// All of a surface's; a solid has none.
  const std::vector<Sheet>& sheets() const { return sheets_; }
  /// Triangles that face outwards.
  const CellTree& skin() const { return skin_; }
  /// The lines along which the skin folds.
  const CellTree& edges() const { return edges_; }

  /// How many pieces share no node with each other.
  int n_pieces() const { return n_pieces_; }
  double volume() const { return volume_; }
  Moments moments(const Vec3& about) const;
  /// The least of a surface's walls; else twice the volume over the area.
  double thickness() const { return thickness_; }
  bool contains(const Vec3& point) const { return skin_.encloses(point); }

  /// The ends of a short line through the wall, at the solid's point nearest to a position.
  std::array<Vec3, 2> wall_at(const Vec3& position) const;

  /// Solid cells, with each point taken through the origin. Collective.
  MeshShape inverted() const;

private:
  Team team_;
  std::vector<double> thicknesses_;
  std::vector<Sheet> sheets_;
  CellMesh cells_;
  int n_cells_;
  bool tetrahedral_ = false;
  CellTree skin_;
  CellTree edges_;
  int n_pieces_;
  double volume_;
  double thickness_;
};

/// The triangles around the walls of some sheets, given the thickness of each region.
CellMesh skin_of(const std::vector<Sheet>& sheets, const std::vector<double>& thicknesses);

/// A mesh in a block's coordinates, moved to where the block is.
inline CellMesh placed(const Block& block, CellMesh mesh) {
  for (Vec3& node : mesh.nodes)
    node = block.chart.position(node);
  return mesh;
}

} // namespace lenz::geometry
