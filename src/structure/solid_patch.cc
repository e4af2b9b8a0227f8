#include "lenz/structure/solid_patch.h"

namespace lenz::structure {

SolidPatch::SolidPatch(const model::Part& part, ShellPatch surface, mesh::Lines layers,
                       int first_triple)
    : block_(part.block), across_(part.across()), surface_(std::move(surface)),
      layers_(std::move(layers)), first_triple_(first_triple) {}

Vec3 SolidPatch::position(int surface_node, int level) const {
  const ShellNode node = surface_.node(surface_node);
  const double coordinate = (layers_[level / 2] + layers_[(level + 1) / 2]) / 2;
  return node.position + (coordinate - block_.box.center()[across_]) * node.normal;
}

std::pair<std::vector<int>, Eigen::Matrix<double, 3, 27>> SolidPatch::cell(int cell) const {
  const int n_layers = count(layers_) - 1;
  const std::vector<int> below = surface_.cell_nodes(cell / n_layers);
  std::pair<std::vector<int>, Eigen::Matrix<double, 3, 27>> result;
  for (int k = 0; k < 27; ++k) {
    const int level = 2 * (cell % n_layers) + k / 9;
    result.first.push_back(triple(below[k % 9], level));
    result.second.col(k) = position(below[k % 9], level);
  }
  return result;
}

geometry::CellMesh SolidPatch::cells() const {
  geometry::CellMesh mesh{tie_points()};
  for (int c = 0; c < n_cells(); ++c)
    for (int& node :
         mesh.cells.emplace_back(geometry::Cell{geometry::CellKind::hexahedron, 0, triples(c)})
             .nodes)
      node -= first_triple_;
  return mesh;
}

ElementMatrices SolidPatch::element(int index, const fem::CellValues* values,
                                    const model::Material& material,
                                    const Thinning& thinning) const {
  const double share =
      share_left(geometry::CellKind::quadrilateral,
                 positions_of(surface_.cell(index / (count(layers_) - 1))), thinning);
  return solid_element(*values, material, share);
}

std::vector<Stencil> SolidPatch::stencils_within(const model::Circle& circle) const {
  std::vector<Stencil> stencils;
  for (const int node : surface_.nodes_within(circle))
    for (int level = 0; level < n_levels(); ++level)
      stencils.push_back({{{triple(node, level), 1, 0}}, position(node, level)});
  return stencils;
}

Points SolidPatch::tie_points() const {
  Points points;
  for (int k = 0; k < n_nodes(); ++k)
    points.push_back(position(k / n_levels(), k % n_levels()));
  return points;
}

Stencil SolidPatch::stencil(const Vec3& position) const {
  return block_.signed_distance(position) > 0.05 * block_.thickness() ? turning_stencil(position)
                                                                      : point_stencil(position);
}

Stencil SolidPatch::turning_stencil(const Vec3& position) const {
  const double reach = 0.4 * block_.lengths().minCoeff();
  Vec3 margin =
      Vec3::Constant(1.25 * reach).cwiseQuotient(block_.chart.metric(block_.box.center()));
  if (block_.closed())
    margin[1] = 0;
  const Vec3 at = block_.chart.coordinates(position)
                      .cwiseMax(block_.box.min() + margin)
                      .cwiseMin(block_.box.max() - margin);
  Stencil arm{{}, block_.chart.position(at)};
  for (int k = 0; k < 6; ++k) {
    const Vec3 offset = (k < 3 ? reach : -reach) * block_.chart.directions(at).col(k % 3);
    for (const Stencil::Term& term : point_stencil(arm.anchor + offset).terms)
      arm.terms.push_back(
          {term.triple, term.shift / 6, 0, term.shift * offset / (4 * square(reach))});
  }
  return arm;
}

Stencil SolidPatch::point_stencil(const Vec3& position) const {
  const auto [below, within] = surface_.locate(position);
  const double coordinate = block_.chart.coordinates(position)[across_];
  const int layer = mesh::interval_of(layers_, coordinate);
  const double height = (coordinate - layers_[layer]) / (layers_[layer + 1] - layers_[layer]);
  const auto [triples, nodes] = cell(below * (count(layers_) - 1) + layer);
  const geometry::Shapes shapes = geometry::shape_functions(
      geometry::CellKind::hexahedron, {within[0], within[1], std::clamp(height, 0.0, 1.0)});
  Stencil stencil;
  for (int k = 0; k < 27; ++k)
    if (const double weight = shapes(k, 0); std::abs(weight) > 1e-10) {
      stencil.terms.push_back({triples[k], weight, 0});
      stencil.anchor += weight * nodes.col(k);
    }
  return stencil;
}

} // namespace lenz::structure
