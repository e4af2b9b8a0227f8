#pragma once

#include "input/document/table.h"
#include "lenz/core/progress.h"
#include "mesh_file.h"

/// What a part's entry and its file say of the walls around a surface mesh.
namespace lenz::input {

struct Walls {
  std::vector<double> thicknesses; ///< of each region
  /// Of each region: from its nodes to its mid-surface, along the normals of the file's elements.
  std::vector<double> shifts;
  std::vector<int> regions; ///< of each element of the surface
};

/// From the entry, or else from the file's shell sections. The surface's elements ascend.
Walls read_walls(const Table& entry, const MeshFile& file, const std::vector<int>& surface,
                 double unit, Progress& progress);

/// Moves a surface by the entry's `offset`, or else by the walls' shifts. Its cells face as the
/// file's do.
geometry::CellMesh mid_surface(const Table& entry, geometry::CellMesh surface, const Walls& walls,
                               const MeshFile& file, Progress& progress);

} // namespace lenz::input
