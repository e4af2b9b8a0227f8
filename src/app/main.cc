#include "commands.h"
#include "lenz/core/error.h"
#include "lenz/core/start_mpi.h"

#include <chrono>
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

} // namespace

int main(int argc, char** argv) {
  lenz::start_mpi();
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);

  const lenz::Communicator comm;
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
