#include "commands.h"
#include "lenz/core/error.h"
#include "lenz/core/start_mpi.h"

#include <fmt/format.h>

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>

namespace {

/// Prints an error once and without hanging, whether it struck every rank or only some.
/// `failures` is a communicator that nothing else uses.
int report(const std::string& message, int status, MPI_Comm failures) {
  MPI_Request all_failed = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &all_failed);
  const int rank = lenz::Communicator(failures).rank();
  // Lower ranks give up first, so that of several only one speaks.
  const auto patience =
      std::chrono::seconds(20) + std::min(rank, 100) * std::chrono::milliseconds(200);
  const auto deadline = std::chrono::steady_clock::now() + patience;
  int agreed = 0;
  while (agreed == 0 && std::chrono::steady_clock::now() < deadline) {
    MPI_Test(&all_failed, &agreed, MPI_STATUS_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  if (rank == 0 || agreed == 0)
    std::cerr << message + "\n" << std::flush;
  if (agreed == 0)
    MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

/// What a launcher tells each of its tasks.
struct Launch {
  int n_tasks = 1;
  int task = 0;
};

/// mpirun comes before srun, which it may use to start its own daemons.
Launch launch_from_environment() {
  const auto number = [](const char* name) {
    const char* text = std::getenv(name);
    return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
  };
  for (const auto& [size, rank] : {std::pair{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                   {"PMI_SIZE", "PMI_RANK"},
                                   {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}})
    if (number(size) > 0)
      return {number(size), number(rank)};
  return {};
}

/// Tasks that MPI has not joined would all do the same work, and write the same files. The first
/// of them says so.
bool refuse_separate_tasks(const lenz::Communicator& comm) {
  const Launch launch = launch_from_environment();
  if (comm.size() > 1 || launch.n_tasks == 1 || std::getenv("LENZ_SEPARATE_TASKS") != nullptr)
    return false;
  if (launch.task == 0)
    std::cerr << fmt::format(
        "lenz: {} tasks were started, but MPI has not joined them: each would run alone.\n"
        "Give srun the plug-in of lenz's MPI, such as --mpi=pmix (see srun --mpi=list), or use "
        "that MPI's own mpirun.\n"
        "To run a different case in each task, set LENZ_SEPARATE_TASKS=1 and give each its own "
        "--output.\n",
        launch.n_tasks);
  else // A launcher may end all tasks as soon as one fails.
    std::this_thread::sleep_for(std::chrono::seconds(5));
  return true;
}

} // namespace

int main(int argc, char** argv) {
  lenz::start_mpi();
  const lenz::Communicator comm;
  if (refuse_separate_tasks(comm)) {
    MPI_Finalize();
    return 2;
  }
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);

  std::ostream silence(nullptr);
  int status = 0;
  try {
    lenz::app::execute({argv + 1, argv + argc}, comm, comm.rank() == 0 ? std::cout : silence,
                       comm.rank() == 0 ? std::cerr : silence);
  } catch (const lenz::InputError& error) {
    status = report(error.what(), 2, failures);
  } catch (const std::bad_alloc&) {
    status = report(std::string("lenz: ") + lenz::out_of_memory, 1, failures);
  } catch (const std::exception& error) {
    status = report(std::string("lenz: ") + error.what(), 1, failures);
  }
  MPI_Finalize();
  return status;
}
