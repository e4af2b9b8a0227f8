#pragma once

#include "lenz/core/team.h"

namespace lenz::study {

/// Parts a team into groups, and hands each the next number whenever it asks. No rank is set aside
/// for that. Making it is collective, and so is `close`.
class WorkQueue {
public:
  /// The last group takes the ranks that are left over too.
  WorkQueue(const Team& team, int ranks_per_group);

  const Team& group() const { return group_; }
  int n_groups() const { return n_groups_; }

  /// 0, 1, 2, … among all groups. Collective within a group, as `drain` is.
  std::int64_t next() { return add(1); }
  /// Makes all further numbers larger than any int.
  void drain() { add(std::int64_t{1} << 32); }
  void close();

private:
  std::int64_t add(std::int64_t amount);

  int n_groups_;
  Team group_;
  MPI_Win counter_ = MPI_WIN_NULL; ///< none if there is one group
  std::int64_t own_count_ = 0;
};

} // namespace lenz::study
