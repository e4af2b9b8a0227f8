#include "lenz/mesh/post.h"

namespace lenz::mesh {

Post::Post(const std::vector<Name>& names, const Team& team) : team_(team), places_(names.size()) {
  std::vector<std::pair<Name, int>> sorted(names.size());
  for (int k = 0; k < count(names); ++k)
    sorted[k] = {names[k], k};
  std::sort(sorted.begin(), sorted.end(), [](auto& a, auto& b) { return a.first < b.first; });
  for (const auto& [name, k] : sorted) {
    if (distinct_.empty() || distinct_.back() != name)
      distinct_.push_back(name);
    places_[k] = n_distinct() - 1;
  }
  arrived_ = send(distinct_);
}

std::vector<bool> among(const std::vector<Name>& offered, const std::vector<Name>& asked,
                        const Team& team) {
  const std::vector<Name> kept = linalg::distinct(Post(offered, team).arrived());
  const std::vector<char> found = Post(asked, team).reply_to_each([&](Name name) {
    return static_cast<char>(std::binary_search(kept.begin(), kept.end(), name));
  });
  return {found.begin(), found.end()};
}

} // namespace lenz::mesh
