#include "lenz/mesh/lattice.h"

#include <algorithm>

namespace lenz::mesh {

Lattice::Lattice(BlockGrid grid, int degree, int n_gauss_points)
    : grid_(std::move(grid)), degree_(degree), n_gauss_points_(n_gauss_points) {
  for (int b = 0; b < count(grid_.blocks()); ++b) {
    const linalg::NodeBox nodes{degree * grid_.first(b), degree * grid_.size(b) + 1};
    for (int a = 0; a < b; ++a) {
      const Index3 first = nodes.first.max(blocks_[a].first);
      const Index3 end = (nodes.first + nodes.size).min(blocks_[a].first + blocks_[a].size);
      if ((end > first).all())
        contacts_.push_back({{a, b}, {first, end - first}});
    }
    blocks_.push_back(nodes);
  }
}

Lines Lattice::lines(int block, int direction) const {
  const int d = order(block)[direction];
  const auto first = grid_.lines()[d].begin() + grid_.first(block)[d];
  return {first, first + grid_.size(block)[d] + 1};
}

EigenPairs Lattice::harmonics(int block, int direction) const {
  return line_harmonics(lines(block, direction), degree_,
                        grid_.closed() && is_angle(block, direction));
}

std::array<LineMatrix, 3> Lattice::last_matrices(int block) const {
  const auto integrals = [&](bool slopes, bool angle) {
    const int power = angle ? -1 : grid_.chart().cylindrical ? 1 : 0;
    return line_integrals(lines(block, 2), degree_, slopes, power, n_gauss_points_);
  };
  return {integrals(true, false), integrals(false, is_angle(block, 0)),
          integrals(false, is_angle(block, 1))};
}

std::vector<Lattice::Link> Lattice::links() const {
  std::vector<Link> links;
  for (int c = 0; c < count(contacts_); ++c) {
    const linalg::NodeBox& shared = contacts_[c].nodes;
    for (int k = 0; k < shared.n_nodes(); ++k) {
      const Index3 node = shared.node(k);
      const bool repeated = grid_.closed() && node[1] + 1 == shared.size[1];
      if (!repeated &&
          std::none_of(blocks_.begin(), blocks_.begin() + contacts_[c].blocks[0],
                       [&](const linalg::NodeBox& block) { return block.contains(node); }))
        links.push_back({c, node});
    }
  }
  return links;
}

} // namespace lenz::mesh
