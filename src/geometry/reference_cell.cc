#include "lenz/geometry/reference_cell.h"

#include "lenz/core/quadrature.h"

#include <algorithm>

#include <deal.II/base/quadrature_lib.h>

namespace lenz::geometry {
namespace {

/// Each kind is a line, a triangle or a tetrahedron, swept along some more coordinates.
struct Product {
  int simplex;
  int sweeps;
};

Product product_of(CellKind kind) {
  constexpr std::array<Product, 6> products{{{1, 0}, {2, 0}, {1, 1}, {3, 0}, {1, 2}, {2, 1}}};
  return products[static_cast<int>(kind)];
}

Shapes simplex_shapes(int dimension, const Vec3& at) {
  const std::array<double, 4> weights{1 - at.head(dimension).sum(), at[0], at[1], at[2]};
  Shapes shapes = Shapes::Zero((dimension + 1) * (dimension + 2) / 2, 4);
  const auto add_slope = [&](int node, int corner, double slope) {
    if (corner > 0)
      shapes(node, corner) += slope;
    for (int d = 1; d <= dimension && corner == 0; ++d)
      shapes(node, d) -= slope;
  };
  for (int corner = 0; corner <= dimension; ++corner) {
    const int node = dimension == 1 ? 2 * corner : corner;
    shapes(node, 0) = weights[corner] * (2 * weights[corner] - 1);
    add_slope(node, corner, 4 * weights[corner] - 1);
  }
  for (int e = 0; e < dimension * (dimension + 1) / 2; ++e) {
    const int node = dimension == 1 ? 1 : dimension + 1 + e;
    const auto [a, b] = simplex_edges[e];
    shapes(node, 0) = 4 * weights[a] * weights[b];
    add_slope(node, a, 4 * weights[b]);
    add_slope(node, b, 4 * weights[a]);
  }
  return shapes;
}

template <int dim>
void set_rule(ReferenceCell& cell, const dealii::Quadrature<dim>& rule) {
  cell.weights = rule.get_weights();
  for (const dealii::Point<dim>& point : rule.get_points())
    cell.points.emplace_back(point[0], dim > 1 ? point[1] : 0, dim > 2 ? point[dim - 1] : 0);
}

ReferenceCell simplex(int dimension) {
  ReferenceCell cell;
  cell.nodes = {Vec3::Zero()};
  for (int d = 0; d < dimension; ++d)
    cell.nodes.emplace_back(Vec3::Unit(d));
  for (int e = 0; e < dimension * (dimension + 1) / 2; ++e)
    cell.nodes.emplace_back((cell.nodes[simplex_edges[e][0]] + cell.nodes[simplex_edges[e][1]]) /
                            2);
  if (dimension == 1) {
    std::swap(cell.nodes[1], cell.nodes[2]);
    set_rule(cell, dealii::QGauss<1>(3));
  } else if (dimension == 2) {
    set_rule(cell, dealii::QWitherdenVincentSimplex<2>(2, false));
  } else {
    set_rule(cell, dealii::QWitherdenVincentSimplex<3>(3));
  }
  return cell;
}

ReferenceCell swept(const ReferenceCell& base, int direction) {
  const Quadrature rule = gauss_rule(3);
  ReferenceCell cell;
  for (int k = 0; k < 3; ++k) {
    for (const Vec3& node : base.nodes)
      cell.nodes.emplace_back(node + k / 2.0 * Vec3::Unit(direction));
    for (int q = 0; q < count(base.points); ++q) {
      cell.points.emplace_back(base.points[q] + rule.points[k] * Vec3::Unit(direction));
      cell.weights.push_back(base.weights[q] * rule.weights[k]);
    }
  }
  return cell;
}

ReferenceCell without_facets(CellKind kind) {
  const auto [first, sweeps] = product_of(kind);
  ReferenceCell cell = simplex(first);
  for (int d = first; d < first + sweeps; ++d)
    cell = swept(cell, d);
  cell.dimension = first + sweeps;
  cell.center.setZero();
  for (int node = 0; node < count(cell.nodes); ++node) {
    const Vec3& at = cell.nodes[node];
    if (at.array().round().matrix() == at)
      cell.corners.push_back(node);
    cell.center += at / count(cell.nodes);
    cell.mirrored.push_back(
        cell.node_at(kind == CellKind::line ? Vec3(1 - at[0], 0, 0) : Vec3(at[1], at[0], at[2])));
  }
  cell.between.resize(cell.nodes.size());
  for (int a = 0; a < count(cell.corners); ++a)
    for (int b = a; b < count(cell.corners); ++b)
      cell.between[cell.node_at((cell.nodes[cell.corners[a]] + cell.nodes[cell.corners[b]]) / 2)]
          .push_back({a, b});
  return cell;
}

/// The corners of each facet, as positions among the cell's corners.
std::vector<std::vector<int>> facet_corners(CellKind kind) {
  switch (kind) {
  case CellKind::line:
    break;
  case CellKind::triangle:
    return {{0, 1}, {1, 2}, {2, 0}};
  case CellKind::quadrilateral:
    return {{0, 1}, {1, 3}, {3, 2}, {2, 0}};
  case CellKind::tetrahedron:
    return {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
  case CellKind::hexahedron:
    return {{0, 2, 1, 3}, {4, 5, 6, 7}, {0, 1, 4, 5}, {2, 6, 3, 7}, {0, 4, 2, 6}, {1, 3, 5, 7}};
  case CellKind::prism:
    return {{0, 2, 1}, {3, 4, 5}, {0, 1, 3, 4}, {1, 2, 4, 5}, {2, 0, 5, 3}};
  }
  return {};
}

std::vector<ReferenceCell> tabulate() {
  std::vector<ReferenceCell> cells;
  for (int kind = 0; kind < 6; ++kind) {
    ReferenceCell cell = without_facets(static_cast<CellKind>(kind));
    for (const std::vector<int>& corners : facet_corners(static_cast<CellKind>(kind))) {
      ReferenceCell::Facet facet{static_cast<CellKind>(count(corners) - 2)};
      const auto corner = [&](int k) { return cell.nodes[cell.corners[corners[k]]]; };
      for (const auto& pairs : cells[static_cast<int>(facet.kind)].between)
        facet.nodes.push_back(cell.node_at((corner(pairs[0][0]) + corner(pairs[0][1])) / 2));
      cell.facets.push_back(facet);
    }
    cells.push_back(cell);
  }
  return cells;
}

} // namespace

Shapes shape_functions(CellKind kind, const Vec3& at) {
  const auto [first, sweeps] = product_of(kind);
  Shapes shapes = simplex_shapes(first, at);
  for (int d = first; d < first + sweeps; ++d) {
    const Shapes base = shapes;
    const Shapes along = simplex_shapes(1, Vec3(at[d], 0, 0));
    const Index n = base.rows();
    shapes.resize(3 * n, 4);
    for (int k = 0; k < 3; ++k) {
      shapes.middleRows(k * n, n) = along(k, 0) * base;
      shapes.col(1 + d).segment(k * n, n) = along(k, 1) * base.col(0);
    }
  }
  return shapes;
}

int ReferenceCell::node_at(const Vec3& at) const {
  return static_cast<int>(std::find(nodes.begin(), nodes.end(), at) - nodes.begin());
}

const ReferenceCell& reference_cell(CellKind kind) {
  static const std::vector<ReferenceCell> cells = tabulate();
  return cells[static_cast<int>(kind)];
}

double excess(CellKind kind, const Vec3& at) {
  const auto [first, sweeps] = product_of(kind);
  double largest = -1;
  for (int d = 0; d < first + sweeps; ++d)
    largest = std::max({largest, -at[d], at[d] - 1});
  return std::max(largest, at.head(first).sum() - 1);
}

} // namespace lenz::geometry
