#pragma once

#include "mesh_file.h"
#include "table.h"

/// What a part's entry says of the walls around a surface mesh.
namespace lenz::input {

struct Walls {
  std::vector<double> thicknesses; ///< of each region
  std::vector<int> regions;        ///< of each of this rank's elements of the surface
};

/// From the entry, or else from the file's shell sections. Collective.
Walls read_walls(const Table& entry, const MeshFile& file, const MeshFile::Group& surface,
                 double unit);

/// Moves each sheet along its normal, towards the side that any offset points to. Collective.
geometry::CellMesh with_offset(const Table& entry, geometry::CellMesh own, const Team& team);

} // namespace lenz::input
