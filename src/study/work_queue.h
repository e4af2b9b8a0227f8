#pragma once

#include "lenz/core/window.h"

namespace lenz::study {

/// Parts a communicator into groups, and hands each the next number whenever it asks. No rank is
/// set aside for that. Where MPI has no one-sided access, the groups get the numbers in turn.
class WorkQueue {
public:
  /// The last group takes the ranks that are left over too. Collective.
  WorkQueue(const Communicator& comm, int ranks_per_group);

  const Communicator& group() const { return group_; }
  int n_groups() const { return n_groups_; }

  /// 0, 1, 2, … among all groups. Collective within a group, as `drain` is.
  std::int64_t next() { return add(1); }
  /// Makes all further numbers larger than any int; if they go in turn, this group's only.
  void drain() { add(std::int64_t{1} << 32); }

private:
  std::int64_t add(std::int64_t amount);

  int n_groups_;
  int index_; ///< of this group
  Communicator group_;
  std::optional<Window> counter_;
  std::int64_t own_count_ = 0;
};

} // namespace lenz::study
