#pragma once

#include "lenz/geometry/paged_tree.h"
#include "lenz/geometry/walls.h"

namespace lenz::geometry {

/// The solid that a mesh describes: its cells, or the walls around them if it is a surface. Each
/// rank holds a share of the cells and of the boundary, yet answers for any point by itself.
class MeshShape {
public:
  /// What one rank holds, as the members of the same names describe it.
  struct Share {
    CellMesh cells;
    CellMesh boundary;
    CellMesh edges;
    int n_pieces = 0;
    Wall walls;
    std::vector<double> thicknesses;
  };

  /// Collective.
  MeshShape(Share own, const Communicator& comm);

  const Communicator& comm() const { return comm_; }
  /// This rank's share. Those of a surface face like their sheet, whose number is their region.
  const CellMesh& cells() const { return cells_; }
  /// Of all ranks.
  int n_cells() const { return n_cells_; }
  /// Whether the cells of all ranks are tetrahedra.
  bool tetrahedral() const { return tetrahedral_; }
  /// This rank's share of those that fill the solid. Walls overlap a little where they meet.
  CellMesh tetrahedra() const;

  bool is_surface() const { return !thicknesses_.empty(); }
  /// Of each sheet of a surface.
  const std::vector<double>& thicknesses() const { return thicknesses_; }
  /// This rank's share of a surface's, where each sheet has nodes of its own.
  const Wall& walls() const { return walls_; }
  /// Triangles that face outwards.
  const PagedTree& boundary() const { return boundary_; }
  /// The lines along which the boundary folds.
  const PagedTree& edges() const { return edges_; }
  /// Of the boundary's nodes.
  const Box& bounds() const { return bounds_; }

  /// How many pieces share no node with each other.
  int n_pieces() const { return n_pieces_; }
  double volume() const { return moments_.volume; }
  Moments moments(const Vec3& about) const;
  /// The least of a surface's walls; else twice the volume over the area.
  double thickness() const { return thickness_; }
  bool contains(const Vec3& point) const { return boundary_.encloses(point); }

  /// The ends of a short line through the wall, at the solid's point nearest to a position.
  std::array<Vec3, 2> wall_at(const Vec3& position) const;

private:
  Communicator comm_;
  std::vector<double> thicknesses_;
  Wall walls_;
  CellMesh cells_;
  int n_cells_;
  bool tetrahedral_;
  Box bounds_;
  PagedTree boundary_;
  PagedTree edges_;
  int n_pieces_;
  Moments moments_; ///< about the middle of the bounds
  double thickness_ = 0;
};

/// Of the cone from an apex to a triangle, which counts as negative if it faces the apex.
Moments cone_moments(const CellMesh& boundary, const Cell& triangle, const Vec3& apex);

/// A mesh in a block's coordinates, moved to where the block is.
inline CellMesh placed(const Block& block, CellMesh mesh) {
  for (Vec3& node : mesh.nodes)
    node = block.chart.position(node);
  return mesh;
}

} // namespace lenz::geometry
