#include "work_queue.h"

#include <utility>

namespace lenz::study {
namespace {

Team split(const Team& team, int colour) {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(team.communicator(), colour, team.rank(), &part);
  return Team(part);
}

} // namespace

WorkQueue::WorkQueue(const Team& team, int ranks_per_group)
    : n_groups_(std::max(1, team.size() / ranks_per_group)),
      group_(split(team, std::min(team.rank() / ranks_per_group, n_groups_ - 1))) {
  if (n_groups_ == 1)
    return;
  std::int64_t* value = nullptr;
  MPI_Win_allocate(sizeof *value, sizeof *value, MPI_INFO_NULL, team.communicator(), &value,
                   &counter_);
  MPI_Win_lock(MPI_LOCK_EXCLUSIVE, team.rank(), 0, counter_);
  *value = 0;
  MPI_Win_unlock(team.rank(), counter_);
  MPI_Barrier(team.communicator());
}

std::int64_t WorkQueue::add(std::int64_t amount) {
  if (counter_ == MPI_WIN_NULL)
    return std::exchange(own_count_, own_count_ + amount);
  std::int64_t before = 0;
  if (group_.rank() == 0) {
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, counter_);
    MPI_Fetch_and_op(&amount, &before, MPI_INT64_T, 0, 0, MPI_SUM, counter_);
    MPI_Win_unlock(0, counter_);
  }
  MPI_Bcast(&before, 1, MPI_INT64_T, 0, group_.communicator());
  return before;
}

void WorkQueue::close() {
  if (counter_ != MPI_WIN_NULL)
    MPI_Win_free(&counter_);
}

} // namespace lenz::study
