#pragma once

#include "input/document/table.h"
#include "lenz/core/progress.h"
#include "mesh_file.h"

namespace lenz::input {

/// The group that an entry's `key` gives by name or by number. Where groups of several dimensions
/// match, the first of `dimensions` that has any counts; -1 stands for a set of nodes. A set of an
/// Abaqus assembly hides those of its instances.
MeshFile::Group find_group(const Table& entry, const std::string& key, const std::string& name,
                           const MeshFile& file, const std::vector<int>& dimensions,
                           Progress& progress);

/// A sentence that lists a file's groups.
std::string list_groups(const MeshFile& file);

} // namespace lenz::input
