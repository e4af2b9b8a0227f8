#pragma once

#include "lenz/geometry/cell_mesh.h"

/// Surface meshes as the mid-surfaces of walls.
namespace lenz::geometry {

/// Cells that meet at less than 30 degrees count as one smooth surface.
constexpr double smooth_cosine = 0.87;

/// At one of a cell's nodes.
Vec3 normal_at(const CellMesh& mesh, const Cell& cell, int node);
/// The weighted sum of the cells' normals at each node.
Points normal_sums(const CellMesh& surface);

/// The same cells, where each region has nodes of its own.
CellMesh torn(const CellMesh& mesh);

/// Puts the nodes within faces and cells where their edges suggest.
void fill_in_middles(CellMesh& mesh);

/// Triangles, and the way through the wall at each of their nodes, which lie in its middle.
struct Wall {
  CellMesh triangles;
  Points fibres;

  /// Each has the index of its triangle as its region.
  CellMesh tetrahedra(int n_layers) const;
  /// Triangles that face outwards: the wall's two sides, and its rim along some edges.
  CellMesh boundary(const std::vector<Cell>& rim) const;
};

} // namespace lenz::geometry
