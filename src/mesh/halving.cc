#include "lenz/mesh/halving.h"

#include "lenz/core/error.h"

#include <Eigen/LU>

#include <utility>

namespace lenz::mesh {
namespace {

using NodeOrder = std::array<int, Tetrahedron::n_nodes>;
/// A new node lies between two old ones, or on one. The higher number is in the upper half.
using NodePair = std::int64_t;

Tetrahedron reordered(const Tetrahedron& cell, const NodeOrder& order) {
  Tetrahedron result = cell;
  for (int i = 0; i < Tetrahedron::n_nodes; ++i) {
    result.nodes[i] = cell.nodes[order[i]];
    result.positions.col(i) = cell.positions.col(order[i]);
  }
  return result;
}

/// The four inner children meet between nodes 6 and 8, which should be the shortest way across.
Tetrahedron turned_for_halving(Tetrahedron cell) {
  const auto across = [](const Tetrahedron& c) {
    return (c.positions.col(6) - c.positions.col(8)).norm();
  };
  Tetrahedron best = cell;
  for (int turn = 0; turn < 2; ++turn) {
    cell = reordered(cell, {1, 2, 0, 3, 5, 6, 4, 8, 9, 7});
    if (across(cell) < across(best))
      best = cell;
  }
  return best;
}

/// The children's nodes count among `pairs`.
void add_children(const Tetrahedron& parent, std::vector<Tetrahedron>& cells,
                  std::vector<NodePair>& pairs) {
  for (const ReferenceTetrahedron::Child& shape : reference_tetrahedron().children) {
    Tetrahedron child{{}, parent.positions.lazyProduct(shape.nodes), parent.region};
    const auto old_node = [&](int corner) {
      int node = 0;
      shape.nodes.col(corner).maxCoeff(&node);
      return parent.nodes[node];
    };
    for (int i = 0; i < Tetrahedron::n_nodes; ++i) {
      const int a = old_node(i < 4 ? i : ReferenceTetrahedron::edges[i - 4][0]);
      const int b = old_node(i < 4 ? i : ReferenceTetrahedron::edges[i - 4][1]);
      child.nodes[i] = count(pairs);
      pairs.push_back(NodePair{std::max(a, b)} << 32 | std::min(a, b));
    }
    cells.push_back(
        shape.corners.determinant() > 0 ? child : reordered(child, {1, 0, 2, 3, 4, 6, 5, 8, 7, 9}));
  }
}

/// The number of each of some sorted pairs, from the owner of its higher node. Makes the layout
/// that of the new nodes.
std::vector<int> number_pairs(const std::vector<NodePair>& pairs, linalg::Layout& layout) {
  const Team team = layout.team;
  std::vector<std::vector<NodePair>> questions;
  auto next = pairs.begin();
  for (const int end : team.gather(std::vector{layout.owned.end})) {
    const auto last = std::lower_bound(next, pairs.end(), NodePair{end} << 32);
    questions.emplace_back(std::exchange(next, last), last);
  }
  questions = team.deliver(questions);

  std::vector<NodePair> owned;
  for (const std::vector<NodePair>& asked : questions)
    owned.insert(owned.end(), asked.begin(), asked.end());
  owned = linalg::distinct(std::move(owned));
  layout = linalg::consecutive_layout(team, count(owned));
  std::vector<std::vector<int>> answers(team.size());
  for (int rank = 0; rank < team.size(); ++rank)
    for (const NodePair pair : questions[rank])
      answers[rank].push_back(layout.owned.begin + linalg::position_in(owned, pair));
  std::vector<int> numbers;
  for (const std::vector<int>& answered : team.deliver(answers))
    numbers.insert(numbers.end(), answered.begin(), answered.end());
  return numbers;
}

} // namespace

Tetrahedra halved(const Tetrahedra& mesh) {
  Tetrahedra fine{mesh.layout, {}, mesh.ancestors.empty() ? mesh.cells : mesh.ancestors};
  fine.cells.reserve(8 * mesh.cells.size());
  std::vector<NodePair> pairs;
  for (const Tetrahedron& cell : mesh.cells)
    add_children(turned_for_halving(cell), fine.cells, pairs);
  const std::vector<NodePair> distinct = linalg::distinct(pairs);
  const std::vector<int> numbers = number_pairs(distinct, fine.layout);
  mesh.layout.team.agree([&] {
    for (Tetrahedron& cell : fine.cells) {
      for (int& node : cell.nodes)
        node = numbers[linalg::position_in(distinct, pairs[node])];
      for (int q = 0; q < Tetrahedron::n_points; ++q)
        if (!(cell.sample(q).volume > 0))
          throw RunError("a curved cell of the field's mesh could not be split.\nLoosen the "
                         "tolerance, or widen the narrowest gap.");
    }
  });
  return fine;
}

} // namespace lenz::mesh
