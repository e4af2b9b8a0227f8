#include "lenz/structure/shell_patch.h"

namespace lenz::structure {

Eigen::Vector2d CircleFit::moved(const Eigen::Vector2d& point, bool inverse) const {
  const Eigen::Vector2d offset = point - center;
  const double half_side = offset.cwiseAbs().maxCoeff();
  if (half_side >= outer || half_side == 0)
    return point;
  const double distance = offset.norm();
  const double to_outer = outer * distance / half_side;
  double from = inner * distance / half_side;
  double to = radius;
  if (inverse)
    std::swap(from, to);
  const double target = distance <= from
                            ? distance * to / from
                            : to + (distance - from) * (to_outer - to) / (to_outer - from);
  return center + offset * target / distance;
}

ShellPatch::ShellPatch(const model::Part& part, std::array<mesh::Lines, 2> lines,
                       std::vector<CircleFit> circles, int first_node)
    : block_(part.block), thickness_(part.block.thickness()), directions_(surface_directions(part)),
      lines_(std::move(lines)), circles_(std::move(circles)), first_node_(first_node) {}

std::vector<int> ShellPatch::cell_nodes(int cell) const {
  std::vector<int> nodes(9);
  for (int k = 0; k < 9; ++k)
    nodes[k] =
        node_number(2 * (cell % n_intervals(0)) + k % 3, 2 * (cell / n_intervals(0)) + k / 3);
  return nodes;
}

ShellCell ShellPatch::cell(int cell) const {
  ShellCell nodes;
  for (const int number : cell_nodes(cell))
    nodes.push_back(node(number));
  return nodes;
}

geometry::CellMesh ShellPatch::cells() const {
  geometry::CellMesh mesh;
  for (int k = 0; k < n_nodes(); ++k)
    mesh.nodes.push_back(node(first_node_ + k).position);
  for (int c = 0; c < n_cells(); ++c)
    for (int& node :
         mesh.cells
             .emplace_back(geometry::Cell{geometry::CellKind::quadrilateral, 0, cell_nodes(c)})
             .nodes)
      node -= first_node_;
  return mesh;
}

std::vector<int> ShellPatch::triples(int cell) const {
  return turning_triples(cell_nodes(cell));
}

ElementMatrices ShellPatch::element(int index, const fem::CellValues* /*values*/,
                                    const model::Material& material,
                                    const Thinning& thinning) const {
  return shell_element(cell(index), thickness_, material, thinning);
}

std::vector<Stencil> ShellPatch::stencils_within(const model::Circle& circle) const {
  std::vector<Stencil> stencils;
  for (const int number : nodes_within(circle))
    stencils.push_back(Stencil::of_turning_node(number, node(number).position));
  return stencils;
}

Points ShellPatch::tie_points() const {
  Points points;
  for (int k = 0; k < n_nodes(); ++k)
    node(first_node_ + k).add_fibre(thickness_, points);
  return points;
}

ShellNode ShellPatch::node(int number) const {
  const std::array<int, 2> index{(number - first_node_) % nodes_along(0),
                                 (number - first_node_) / nodes_along(0)};
  Eigen::Vector2d point;
  for (int d = 0; d < 2; ++d)
    point[d] = (lines_[d][index[d] / 2] + lines_[d][(index[d] + 1) / 2]) / 2;
  for (const CircleFit& circle : circles_)
    point = circle.bent(point);
  Vec3 coordinates = block_.box.center();
  coordinates(directions_) = point;
  return {block_.chart.position(coordinates),
          block_.chart.directions(coordinates).col(3 - directions_[0] - directions_[1])};
}

Eigen::Vector2d ShellPatch::on_surface(const Vec3& position) const {
  return block_.chart.coordinates(position)(directions_);
}

std::pair<int, Eigen::Vector2d> ShellPatch::locate(const Vec3& position) const {
  Eigen::Vector2d point = on_surface(position);
  for (const CircleFit& circle : circles_)
    point = circle.straightened(point);
  std::array<int, 2> interval{};
  for (int d = 0; d < 2; ++d) {
    const int i = interval[d] = mesh::interval_of(lines_[d], point[d]);
    point[d] = std::clamp((point[d] - lines_[d][i]) / (lines_[d][i + 1] - lines_[d][i]), 0.0, 1.0);
  }
  return {interval[0] + n_intervals(0) * interval[1], point};
}

Stencil ShellPatch::stencil(const Vec3& position) const {
  const auto [cell, within] = locate(position);
  const std::vector<int> nodes = cell_nodes(cell);
  const geometry::Shapes shapes =
      geometry::shape_functions(geometry::CellKind::quadrilateral, {within[0], within[1], 0});
  Stencil stencil;
  for (int k = 0; k < 9; ++k) {
    const double weight = shapes(k, 0);
    if (std::abs(weight) < 1e-13)
      continue;
    stencil.add_turning_node(nodes[k], weight);
    stencil.anchor += weight * node(nodes[k]).position;
  }
  return stencil;
}

std::vector<int> ShellPatch::nodes_within(const model::Circle& circle) const {
  const Eigen::Vector2d center = on_surface(circle.center);
  const double radius = circle.diameter / 2;
  std::array<std::array<int, 2>, 2> span{};
  for (int d = 0; d < 2; ++d)
    span[d] = {2 * mesh::interval_of(lines_[d], center[d] - radius),
               2 * mesh::interval_of(lines_[d], center[d] + radius) + 2};
  std::vector<int> nodes;
  for (int j = span[1][0]; j <= span[1][1]; ++j)
    for (int i = span[0][0]; i <= span[0][1]; ++i)
      if ((on_surface(node(node_number(i, j)).position) - center).norm() < radius * (1 + 1e-3))
        nodes.push_back(node_number(i, j));
  return nodes;
}

} // namespace lenz::structure
