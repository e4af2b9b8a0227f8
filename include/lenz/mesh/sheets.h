#pragma once

#include "lenz/geometry/cell_mesh.h"

namespace lenz::mesh {

/// The smooth pieces of a surface. Each is an oriented manifold, as a triangulation must be.
struct Sheets {
  /// The surface's cells in their order, between the same nodes. The region of each is the number
  /// of its sheet, and all cells of a sheet face the same way.
  geometry::CellMesh cells;
  std::vector<int> regions; ///< that each sheet lies in
};

/// Parts a surface at its folds and branches, and between its regions. Where a sheet would meet
/// itself at a fold, a branch or a sharp tip, the cells on one side become another.
Sheets sheets(geometry::CellMesh surface);

/// Bends the straight edges of a surface to the smooth one through its corners. Flat areas and
/// folds stay as they are.
void curve_edges(geometry::CellMesh& surface);

} // namespace lenz::mesh
