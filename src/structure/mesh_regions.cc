#include "lenz/geometry/mesh_shape.h"
#include "lenz/structure/mesh_patch.h"

#include "lenz/geometry/refinement.h"

#include <algorithm>

namespace lenz::structure {
namespace {

using geometry::Cell;
using geometry::CellMesh;

/// Whether each node of `cells` lies on the corners, edges, faces and cells that a set spans.
std::vector<bool> covered(const model::NodeSet& set, const model::Part& part,
                          const CellMesh& cells) {
  const CellMesh& own = part.block.mesh->cells();
  CellMesh around{own.nodes};
  std::copy_if(own.cells.begin(), own.cells.end(), std::back_inserter(around.cells),
               [&](const Cell& cell) {
                 return std::any_of(cell.nodes.begin(), cell.nodes.end(),
                                    [&](int node) { return set.contains(node); });
               });
  const geometry::CellTree tree(std::move(around));
  std::vector<bool> flags;
  for (const Vec3& node : cells.nodes) {
    const geometry::CellTree::Hit hit =
        tree.nearest(part.block.chart.coordinates(node), 0.01 * part.block.thickness());
    bool on = hit.cell >= 0;
    if (on) {
      const Cell& cell = tree.cell(hit);
      const geometry::Shapes shapes = geometry::shape_functions(cell.kind, hit.coordinates);
      for (int k = 0; k < count(cell.nodes); ++k)
        on &= std::abs(shapes(k, 0)) < 1e-3 || set.contains(cell.nodes[k]);
    }
    flags.push_back(on);
  }
  return flags;
}

/// Of each shape function over the faces, or else the edges, that the flagged nodes span.
Vector integrals_over(const CellMesh& cells, const std::vector<bool>& flags) {
  Vector integrals = Vector::Zero(count(flags));
  for (const Cell& piece : geometry::spanned(cells, flags)) {
    const geometry::ReferenceCell& rule = piece.reference();
    for (int q = 0; q < count(rule.points); ++q)
      integrals(piece.nodes) += rule.weights[q] *
                                cells.at(piece, rule.points[q]).measure(rule.dimension) *
                                geometry::shape_functions(piece.kind, rule.points[q]).col(0);
  }
  return integrals;
}

} // namespace

CellMesh first_cells(const model::Structure& structure, int index) {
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
  const bool coarse = part.refine && std::any_of(cells.cells.begin(), cells.cells.end(), too_large);
  if (coarse || (part.solid && !cells.all_of(geometry::CellKind::hexahedron)))
    cells = geometry::simplices(cells);
  return coarse ? geometry::bisected(cells, limit) : cells;
}

std::vector<HeldNode> held_nodes(const model::NodeSet& set, const model::Part& part,
                                 const CellMesh& cells) {
  const std::vector<bool> flags = covered(set, part, cells);
  Vector weights = integrals_over(cells, flags).cwiseMax(0);
  if (weights.isZero(0))
    std::copy(flags.begin(), flags.end(), weights.begin());
  weights /= weights.sum();
  std::vector<HeldNode> held;
  for (int node = 0; node < count(flags); ++node)
    if (flags[node])
      held.push_back({node, weights[node]});
  return held;
}

} // namespace lenz::structure
