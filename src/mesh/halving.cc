#include "lenz/mesh/halving.h"

#include "lenz/core/error.h"
#include "lenz/mesh/numbering.h"

#include <Eigen/LU>

namespace lenz::mesh {
namespace {

using NodeOrder = std::array<int, Tetrahedron::n_nodes>;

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

/// The children's nodes count among `pairs`. Each lies between two old ones, or on one.
void add_children(const Tetrahedron& parent, std::vector<Tetrahedron>& cells,
                  std::vector<Name>& pairs) {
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
      pairs.push_back(static_cast<Name>(std::max(a, b)) << 32 | std::min(a, b));
    }
    cells.push_back(
        shape.corners.determinant() > 0 ? child : reordered(child, {1, 0, 2, 3, 4, 6, 5, 8, 7, 9}));
  }
}

} // namespace

Tetrahedra halved(const Tetrahedra& mesh) {
  Tetrahedra fine{mesh.layout, {}, mesh.ancestors.empty() ? mesh.cells : mesh.ancestors};
  fine.cells.reserve(8 * mesh.cells.size());
  std::vector<Name> pairs;
  for (const Tetrahedron& cell : mesh.cells)
    add_children(turned_for_halving(cell), fine.cells, pairs);
  const Numbering numbering(pairs, mesh.layout.comm);
  fine.layout = numbering.layout();
  mesh.layout.comm.agree([&] {
    for (Tetrahedron& cell : fine.cells) {
      for (int& node : cell.nodes)
        node = numbering.numbers()[node];
      for (int q = 0; q < Tetrahedron::n_points; ++q)
        if (!(cell.sample(q).volume > 0))
          throw RunError("a curved cell of the field's mesh could not be split.\nLoosen the "
                         "tolerance, or widen the narrowest gap.");
    }
  });
  return fine;
}

} // namespace lenz::mesh
