#pragma once

#include "lenz/geometry/cell_mesh.h"

/// The smooth pieces of a surface, of which each rank has a compact share with named nodes. They
/// are the same however it is shared. All of this is collective.
namespace lenz::mesh {

struct Sheets {
  /// This rank's cells in their order, between the same nodes. The region of each is the number of
  /// its sheet, and all cells of a sheet face the same way.
  geometry::CellMesh own;
  std::vector<int> regions; ///< that each sheet lies in
};

/// Parts a surface at its folds and branches, and between its regions. Where a sheet would meet
/// itself at a fold, a branch or a sharp tip, the cells on one side become another.
Sheets sheets(geometry::CellMesh own, const Communicator& comm);

/// Bends the straight edges of a surface to the smooth one through its corners. Flat areas and
/// folds stay as they are.
void curve_edges(geometry::CellMesh& own, const Communicator& comm);

} // namespace lenz::mesh
