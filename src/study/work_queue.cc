#include "work_queue.h"

#include <utility>

namespace lenz::study {
namespace {

Communicator split(const Communicator& comm, int colour) {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(comm.handle(), colour, comm.rank(), &part);
  return Communicator(part);
}

} // namespace

WorkQueue::WorkQueue(const Communicator& comm, int ranks_per_group)
    : n_groups_(std::max(1, comm.size() / ranks_per_group)),
      index_(std::min(comm.rank() / ranks_per_group, n_groups_ - 1)), group_(split(comm, index_)) {
  if (n_groups_ > 1)
    counter_ = Window::open(&own_count_, sizeof own_count_, comm);
}

std::int64_t WorkQueue::add(std::int64_t amount) {
  if (!counter_)
    return index_ + n_groups_ * std::exchange(own_count_, own_count_ + amount);
  std::int64_t before = group_.rank() == 0 ? counter_->add(0, amount) : 0;
  MPI_Bcast(&before, 1, MPI_INT64_T, 0, group_.handle());
  return before;
}

} // namespace lenz::study
