#pragma once

#include "lenz/geometry/cell_mesh.h"

/// Surface meshes as the mid-surfaces of walls.
namespace lenz::geometry {

/// Cells that meet at less than 30 degrees count as one smooth surface.
constexpr double smooth_cosine = 0.87;

/// A smooth piece of a surface, of one region. All its cells face the same way.
struct Sheet {
  CellMesh mesh;
  std::vector<int> origins; ///< the number of each node in the whole surface

  int region() const { return mesh.cells.front().region; }
};

/// Parts a surface at its folds and branches, and between its regions.
std::vector<Sheet> sheets(const CellMesh& surface);

/// The weighted sum of the cells' normals at each node of a sheet.
Points normal_sums(const CellMesh& sheet);
Points unit_vectors(Points vectors);
inline Points node_normals(const CellMesh& sheet) {
  return unit_vectors(normal_sums(sheet));
}

/// Bends the straight edges of a surface to the smooth one through its corners. Flat areas and
/// folds stay as they are.
void curve_edges(CellMesh& surface);

/// Puts the nodes within faces and cells where their edges suggest.
void fill_in_middles(CellMesh& mesh);

/// The tetrahedra of a wall whose mid-surface is a sheet of triangles. Each has the index of its
/// triangle as its region.
CellMesh extruded(const CellMesh& triangles, const Points& normals, double thickness, int n_layers);

} // namespace lenz::geometry
