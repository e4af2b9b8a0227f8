#include "lenz/mesh/post.h"

namespace lenz::mesh {

Post::Post(const std::vector<Name>& names, const Communicator& comm) : comm_(comm) {
  distinct_ = linalg::distinct(names, places_);
  arrived_ = send(distinct_);
}

std::vector<int> n_holders(const std::vector<Name>& names, const Communicator& comm) {
  return combined_by_name(names, std::vector(names.size(), 1), std::plus<>(), comm);
}

std::vector<Name> lowest_linked(std::vector<Name> labels,
                                const std::vector<std::vector<Name>>& links,
                                const Communicator& comm) {
  std::vector<Name> names;
  for (const std::vector<Name>& list : links)
    names.insert(names.end(), list.begin(), list.end());
  std::vector<int> places;
  names = linalg::distinct(names, places);
  // The items come first, so that each of this rank's parts goes by one of them.
  const int n = count(labels);
  std::vector<std::vector<int>> lists(n);
  auto place = places.begin();
  for (int item = 0; item < n; ++item) {
    lists[item].reserve(1 + links[item].size());
    lists[item].push_back(item);
    for (int k = 0; k < count(links[item]); ++k)
      lists[item].push_back(n + *place++);
  }
  const std::vector<int> parts = geometry::components(n + count(names), lists);
  for (int item = 0; item < n; ++item)
    labels[parts[item]] = std::min(labels[parts[item]], labels[item]);

  std::vector<Name> on_seams;
  std::vector<int> their_parts;
  const std::vector<int> n_ranks = n_holders(names, comm);
  for (int k = 0; k < count(names); ++k)
    if (n_ranks[k] > 1) {
      on_seams.push_back(names[k]);
      their_parts.push_back(parts[n + k]);
    }
  const auto lower = [](Name a, Name b) { return std::min(a, b); };
  for (bool changed = true; comm.any(changed);) {
    std::vector<Name> told(on_seams.size());
    for (int k = 0; k < count(told); ++k)
      told[k] = labels[their_parts[k]];
    const std::vector<Name> heard = combined_by_name(on_seams, told, lower, comm);
    for (int k = 0; k < count(told); ++k)
      labels[their_parts[k]] = lower(labels[their_parts[k]], heard[k]);
    changed = heard != told;
  }
  for (int item = 0; item < n; ++item)
    labels[item] = labels[parts[item]];
  return labels;
}

std::vector<bool> among(const std::vector<Name>& offered, const std::vector<Name>& asked,
                        const Communicator& comm) {
  const std::vector<Name> kept = linalg::distinct(Post(offered, comm).arrived());
  const std::vector<char> found = Post(asked, comm).reply_to_each([&](Name name) {
    return static_cast<char>(std::binary_search(kept.begin(), kept.end(), name));
  });
  return {found.begin(), found.end()};
}

} // namespace lenz::mesh
