#include "lenz/geometry/mesh_shape.h"
#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"
#include "lenz/structure/mesh_patch.h"

#include <algorithm>

namespace lenz::structure {
namespace {

using geometry::Cell;
using geometry::CellMesh;

/// Whether each node of `cells` lies on the corners, edges, faces and cells that a set spans.
std::vector<bool> covered(const model::NodeSet& set, const model::Part& part,
                          const CellMesh& cells) {
  const Communicator& comm = part.block.mesh->comm();
  Points points;
  for (const Vec3& node : cells.nodes)
    points.push_back(part.block.chart.coordinates(node));
  const auto [found, hits] = mesh::SharedTree(mesh::balanced(*set.around, comm), comm)
                                 .nearest(points, 0.01 * part.block.thickness());
  const std::vector<bool> members = mesh::among(set.nodes, found.names, comm);
  std::vector<bool> flags;
  for (const geometry::CellTree::Hit& hit : hits) {
    bool on = hit.cell >= 0;
    if (on) {
      const Cell& cell = found.cells[hit.cell];
      const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit.coordinates);
      for (int k = 0; k < count(cell.nodes); ++k)
        on &= std::abs(shapes(k, 0)) < 1e-3 || members[cell.nodes[k]];
    }
    flags.push_back(on);
  }
  return flags;
}

/// This rank's part of each shape function's integral over the faces, or else the edges, that the
/// flagged nodes span.
Vector integrals_over(const CellMesh& own, const std::vector<bool>& flags,
                      const Communicator& comm) {
  std::vector<Cell> pieces = geometry::spanned(own, flags);
  const int dimension = pieces.empty() ? 0 : pieces.front().reference().dimension;
  if (comm.max(dimension) > dimension)
    pieces.clear();
  std::vector<geometry::Name> names(pieces.size());
  for (int p = 0; p < count(pieces); ++p)
    names[p] = own.name(pieces[p]);
  const std::vector<int> n_ranks = mesh::n_holders(names, comm);
  Vector integrals = Vector::Zero(count(flags));
  for (int p = 0; p < count(pieces); ++p) {
    const geometry::ReferenceCell& rule = pieces[p].reference();
    for (int q = 0; q < count(rule.points); ++q)
      integrals(pieces[p].nodes) +=
          rule.weights[q] / n_ranks[p] * own.at(pieces[p], rule.points[q]).measure(dimension) *
          geometry::shape_functions(pieces[p].kind, rule.points[q]).col(0);
  }
  return integrals;
}

} // namespace

CellMesh first_cells(const model::Structure& structure, int index, const Communicator& comm) {
  const model::Part& part = structure.parts[index];
  const geometry::MeshShape& shape = *part.block.mesh;
  CellMesh cells = geometry::placed(part.block, shape.cells());
  const auto limit = [&](const Vec3& middle, int /*origin*/) {
    double size = std::numeric_limits<double>::infinity();
    for (const model::Support& support : structure.supports)
      if (const auto* circle = std::get_if<model::Circle>(&support.region);
          circle != nullptr && support.part == index && circle->diameter > 0)
        size = std::min(size, circle->diameter / (part.solid ? 4 : 12) +
                                  1.5 * std::abs(circle->distance(middle)));
    for (const model::Part& other : structure.parts)
      if (other.rigid() && other.assembly == part.assembly)
        size = std::min(size, other.block.width() / 3 +
                                  1.5 * std::abs(other.block.signed_distance(middle)));
    return size;
  };
  const auto too_large = [&](const Cell& cell) {
    return cells.diameter(cell) > limit(cells.middle(cell).position, 0);
  };
  const bool coarse =
      part.refine && comm.any(std::any_of(cells.cells.begin(), cells.cells.end(), too_large));
  if (!shape.tetrahedral() &&
      (coarse || (part.solid && comm.any(!cells.all_of(geometry::CellKind::hexahedron)))))
    cells = geometry::simplices(cells);
  if (!coarse)
    return cells;
  cells = mesh::balanced(std::move(cells), comm);
  return geometry::bisected(cells, limit, mesh::seam_of(cells, comm));
}

HeldNodes held_nodes(const model::NodeSet& set, const model::Part& part, const CellMesh& own) {
  const Communicator& comm = part.block.mesh->comm();
  const std::vector<bool> flags = covered(set, part, own);
  const Vector integrals = integrals_over(own, flags, comm);
  struct Entry {
    int node;
    int rank;
    double weight;
  };
  std::vector<geometry::Name> names;
  std::vector<Entry> entries;
  for (int node = 0; node < count(flags); ++node)
    if (flags[node]) {
      names.push_back(own.names[node]);
      entries.push_back({node, comm.rank(), integrals[node]});
    }
  const auto first_takes_all = [](const Entry& a, const Entry& b) {
    return Entry{a.node, a.rank, a.weight + b.weight};
  };
  HeldNodes held;
  for (const auto [node, rank, weight] :
       mesh::combined_by_name(names, entries, first_takes_all, comm))
    if (rank == comm.rank()) {
      held.mesh.nodes.push_back(own.nodes[node]);
      held.mesh.names.push_back(own.names[node]);
      held.shares.push_back(std::max(weight, 0.0));
    }
  auto shares = Vector::Map(held.shares.data(), count(held.shares));
  if (comm.sum(shares.sum()) == 0)
    shares.setOnes();
  shares /= comm.sum(shares.sum());
  return held;
}

} // namespace lenz::structure
