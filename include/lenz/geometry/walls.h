#pragma once

#include "lenz/geometry/cell_mesh.h"

/// Surface meshes as the mid-surfaces of walls.
namespace lenz::geometry {

/// Cells that meet at less than 30 degrees count as one smooth surface.
constexpr double smooth_cosine = 0.87;

/// At one of a cell's nodes.
Vec3 normal_at(const CellMesh& mesh, const Cell& cell, int node);
/// The mean unit normal at each node, of a surface whose cells face alike where they meet.
Points node_normals(const CellMesh& surface);

/// The same cells, where each region has nodes of its own.
CellMesh torn(const CellMesh& mesh);

/// Puts the nodes within faces and cells where their edges suggest.
void fill_in_middles(CellMesh& mesh);

/// Triangles, and the way through the wall at each of their nodes, which lie in its middle.
struct Wall {
  CellMesh triangles;
  Points fibres;

  Wall() = default;
  /// Regions of different thickness must share no node.
  Wall(CellMesh middle, const std::function<double(int region)>& thickness);

  /// Each has the index of its triangle as its region.
  CellMesh tetrahedra(int n_layers) const;
  /// Triangles that face outwards: the wall's two sides and its rim.
  CellMesh boundary() const;
};

} // namespace lenz::geometry
