#pragma once

#include "lenz/core/progress.h"
#include "lenz/model/parts.h"
#include "mesh_file.h"

/// Where the sections of a mesh file say something else than the case.
namespace lenz::input {

/// The sections that some elements have, in the order of the file.
std::vector<const MeshFile::Section*> sections_in(const MeshFile& file,
                                                  const std::vector<int>& elements);

/// Warns of each material of some sections that is not the part's. `unit` [m] is that of the
/// file's lengths; its units of mass and time are not stated, so any usual ones will do.
void compare_materials(const MeshFile& file, const std::vector<const MeshFile::Section*>& sections,
                       double unit, const model::Part& part, Progress& progress);

} // namespace lenz::input
