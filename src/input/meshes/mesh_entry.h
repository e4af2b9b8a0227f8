#pragma once

#include "input/document/table.h"
#include "lenz/core/progress.h"
#include "lenz/model/parts.h"
#include "mesh_file.h"

/// What an entry of a case takes from a mesh file besides its cells: groups, sections and walls.
namespace lenz::input {

/// The group that an entry's `key` gives by name or by number. Where groups of several dimensions
/// match, the first of `dimensions` that has any counts; -1 stands for a set of nodes. A set of an
/// Abaqus assembly hides those of its instances.
MeshFile::Group find_group(const Table& entry, const std::string& key, const std::string& name,
                           const MeshFile& file, const std::vector<int>& dimensions,
                           Progress& progress);

/// A sentence that lists a file's groups.
std::string list_groups(const MeshFile& file);

/// The sections that some elements have, in the order of the file.
std::vector<const MeshFile::Section*> sections_in(const MeshFile& file,
                                                  const std::vector<int>& elements);

/// Warns of each material of some sections that is not the part's. `unit` [m] is that of the
/// file's lengths; its units of mass and time are not stated, so any usual ones will do.
void compare_materials(const MeshFile& file, const std::vector<const MeshFile::Section*>& sections,
                       double unit, const model::Part& part, Progress& progress);

/// Around a surface mesh.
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
