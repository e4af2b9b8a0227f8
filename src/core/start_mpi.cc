#include "lenz/core/start_mpi.h"

#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>
#include <vector>

namespace lenz {

void start_mpi() {
  const std::array launched{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK"};
  // Open MPI 4 gives all lone processes one scratch folder. One that ends removes it, and another
  // that is just starting then fails.
  const std::array<std::array<const char*, 2>, 4> alone{{{"OMPI_MCA_ess_singleton_isolated", "1"},
                                                         {"OMPI_MCA_orte_create_session_dirs", "0"},
                                                         {"OMPI_MCA_pml", "ob1"},
                                                         {"OMPI_MCA_btl", "self"}}};
  const auto is_set = [](const char* name) { return std::getenv(name) != nullptr; };
  std::vector<const char*> added;
  std::string step;
  if (std::none_of(launched.begin(), launched.end(), is_set)) {
    for (const auto& [name, value] : alone)
      if (!is_set(name))
        setenv(added.emplace_back(name), value, 0);
#ifdef OPEN_MPI
    // In a step of an srun without a PMI plug-in it would abort, and advise rebuilding itself.
    if (const char* value = std::getenv("SLURM_STEP_ID"))
      step = value;
    unsetenv("SLURM_STEP_ID");
#endif
  }
  MPI_Init(nullptr, nullptr);
  // A program that uses the library may launch others.
  for (const char* name : added)
    unsetenv(name);
  if (!step.empty())
    setenv("SLURM_STEP_ID", step.c_str(), 1);
}

} // namespace lenz
