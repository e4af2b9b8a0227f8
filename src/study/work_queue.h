#pragma once

#include "journal.h"

namespace lenz::study {

/// Parts a communicator into groups, and hands each the next number whenever it asks
/// (self-scheduling). The counter is the name of a file in the journal, which a group advances by
/// an atomic rename. So none waits for a busy rank to call MPI, and no rank is set aside.
class WorkQueue {
public:
  /// The last group takes the ranks that are left over too. Collective.
  WorkQueue(int n_items, const Journal& journal, const Communicator& comm, int ranks_per_group);

  const Communicator& group() const { return group_; }
  int n_groups() const { return n_groups_; }

  /// 0, 1, 2, … among all groups, and at least `n_items` once none is left. Throws a RunError.
  /// Collective within a group.
  int next();
  /// Leaves no number for any group, if the folder can still be written. Not collective.
  void drain() const;

private:
  int fetch_and_add(int amount, std::error_code& error) const;

  int n_items_;
  int n_groups_;
  int index_; ///< of this group, and its first number
  bool started_ = false;
  Communicator group_;
  std::string folder_;
};

} // namespace lenz::study
