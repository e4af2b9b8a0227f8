#include "lenz/core/limits.h"

#include <unistd.h>

#include <filesystem>
#include <fstream>

namespace lenz::limits {
namespace {

/// The node's memory, or the lowest limit of the control groups that hold this process, which is
/// how Slurm and containers grant memory [bytes].
double granted_memory() {
  double least =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  // A line is "ID:CONTROLLER:PATH". In the second version of control groups it names no controller.
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.find("::") != std::string::npos;
    if (!unified && line.find(":memory:") == std::string::npos)
      continue;
    std::filesystem::path folder = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    for (const auto& name : std::filesystem::path("." + line.substr(line.rfind(':') + 1))) {
      folder /= name;
      if (double bytes = 0;
          std::ifstream(folder / (unified ? "memory.max" : "memory.limit_in_bytes")) >> bytes)
        least = std::min(least, bytes);
    }
  }
  return least;
}

struct Memory {
  double measured = granted_memory();
  std::optional<double> given;
};

Memory& memory() {
  static Memory of_this_process;
  return of_this_process;
}

} // namespace

void measure_memory(const Communicator& all) {
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(all.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  memory().measured = all.min(granted_memory() / Communicator(node).size());
  MPI_Comm_free(&node);
}

void set_memory_per_rank(std::optional<double> bytes) {
  memory().given = bytes;
}

double memory_per_rank() {
  return memory().given.value_or(memory().measured);
}

} // namespace lenz::limits
