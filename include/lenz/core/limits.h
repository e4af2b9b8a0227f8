#pragma once

#include <cstddef>

/// What lenz refuses before it allocates anything. docs/case-files.md lists them.
namespace lenz::limits {

constexpr std::size_t case_bytes = 16 << 20;
constexpr std::size_t file_bytes = 256 << 20;
/// The parts of a dotted key.
constexpr int key_depth = 32;
/// Of one section, such as [[part]].
constexpr int entries = 1000;
/// With the copies in arrays.
constexpr int magnets = 4000;
/// The numbers of a series, and the rows of a list that a file gives.
constexpr int series = 1'000'000;
/// The nodes, or the elements, of a mesh file.
constexpr int mesh_entries = 5'000'000;
/// Of each first mesh, which refinement starts from.
constexpr double first_unknowns = 3e6;
/// Of a transient.
constexpr double time_steps = 5e7;

} // namespace lenz::limits
