#include "lenz/mesh/numbering.h"

#include "lenz/mesh/post.h"

#include <utility>

namespace lenz::mesh {

Numbering::Numbering(const std::vector<Name>& names, const Communicator& comm) : layout_{comm} {
  Post post(names, comm);
  kept_ = linalg::distinct(post.arrived());
  std::vector<int> unclaimed(kept_.size(), 1);
  const std::vector<int> owned = post.reply(
      [&](Name name) { return std::exchange(unclaimed[linalg::position_in(kept_, name)], 0); });
  layout_ = linalg::consecutive_layout(comm, std::accumulate(owned.begin(), owned.end(), 0));

  std::vector<int> own(post.n_distinct(), -1);
  int next = layout_.owned.begin;
  for (const int k : post.places())
    if (owned[k] != 0 && own[k] < 0)
      own[k] = next++;
  kept_numbers_.resize(kept_.size());
  const std::vector<int> given = post.send(own);
  for (int k = 0; k < count(given); ++k)
    if (given[k] >= 0)
      kept_numbers_[linalg::position_in(kept_, post.arrived()[k])] = given[k];
  numbers_ = post.reply_to_each(
      [&](Name name) { return kept_numbers_[linalg::position_in(kept_, name)]; });
}

std::vector<int> Numbering::look_up(const std::vector<Name>& names) const {
  return Post(names, layout_.comm).reply_to_each([&](Name name) {
    return kept_numbers_[linalg::position_in(kept_, name)];
  });
}

} // namespace lenz::mesh
