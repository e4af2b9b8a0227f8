#pragma once

#include "lenz/core/communicator.h"

#include <optional>

/// What lenz refuses, or refines no further than. docs/case-files.md lists them.
namespace lenz::limits {

// These bound what a case may spell out.
constexpr std::size_t case_bytes = 16 << 20;
/// Of a table, a measurement or a reduced model, which must open on any machine.
constexpr std::size_t file_bytes = 256 << 20;
/// The parts of a dotted key.
constexpr int key_depth = 32;
/// Of one section, such as [[part]].
constexpr int entries = 1000;
/// With the copies in arrays.
constexpr int magnets = 4000;
/// The numbers of a series, and the rows of a list that a file gives.
constexpr int series = 1'000'000;

/// Finds the least that any rank has: its node's memory, or that of its control group, over the
/// ranks on that node. Collective.
void measure_memory(const Communicator& all);
/// Overrides that for this process [bytes], until it is called with nothing.
void set_memory_per_rank(std::optional<double> bytes);
double memory_per_rank();

/// What one stage's estimated needs may reach on some ranks together [bytes]. The other half is for
/// the results of earlier stages, and for the error of that estimate.
inline double stage_bytes(const Communicator& comm) {
  return comm.size() * memory_per_rank() / 2;
}

/// What a factorisation may take of that. Multigrid solves larger problems.
inline double factor_bytes(const Communicator& comm) {
  return stage_bytes(comm) / 2;
}

// Every rank holds these whole.
/// The nodes, or the cells, of a mesh before it is distributed.
inline int mesh_entries() {
  constexpr double bytes_each = 1000;
  return static_cast<int>(std::min(memory_per_rank() / bytes_each, 2e8));
}
inline std::size_t mesh_file_bytes() {
  return static_cast<std::size_t>(memory_per_rank() / 8);
}
/// What the history of a transient takes for each step.
constexpr double step_bytes = 150;
inline double time_steps() {
  return std::min(memory_per_rank() / (2 * step_bytes), 2e9);
}

/// How a message about one of these ends.
constexpr const char* more_memory = "or give each rank more memory (see \"gigabytes_per_rank\").";

} // namespace lenz::limits
