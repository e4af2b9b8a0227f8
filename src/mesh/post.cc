#include "lenz/mesh/post.h"

namespace lenz::mesh {

std::vector<bool> among(const std::vector<Name>& offered, const std::vector<Name>& asked,
                        const Team& team) {
  const std::vector<Name> kept = linalg::distinct(Post(offered, team).arrived());
  const std::vector<char> found = Post(asked, team).reply_to_each([&](Name name) {
    return static_cast<char>(std::binary_search(kept.begin(), kept.end(), name));
  });
  return {found.begin(), found.end()};
}

} // namespace lenz::mesh
