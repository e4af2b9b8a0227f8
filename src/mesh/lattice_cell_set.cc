#include "lenz/core/quadrature.h"
#include "lenz/mesh/cell_set.h"

namespace lenz::mesh {
namespace {

LagrangeSpace lattice_space(const Lattice& lattice, const std::vector<int>& cells,
                            const Vector& points, const Communicator& comm) {
  const BlockGrid& grid = lattice.grid();
  LagrangeSpace space{{comm, {}, lattice.n_nodes()}};
  space.lattice = lattice;
  space.boxes.resize(grid.blocks().size());
  for (const int number : cells) {
    const auto [block, index] = grid.cell(number);
    space.boxes[block].extend(lattice.within(block, lattice.nodes_of(index)));
  }
  const std::vector<int> starts = linalg::first_numbers(space.boxes);
  for (const int number : cells) {
    const auto [block, index] = grid.cell(number);
    const linalg::NodeBox nodes = lattice.nodes_of(index);
    for (int k = 0; k < nodes.n_nodes(); ++k)
      space.unknowns.push_back(starts[block] +
                               space.boxes[block].number(lattice.within(block, nodes.node(k))));
  }

  const Vector nodes = Vector::LinSpaced(lattice.degree() + 1, 0, 1);
  const Matrix values = lagrange_values(nodes, points);
  const Matrix slopes = lagrange_slopes(nodes, points);
  for (int d = 0; d < 3; ++d) {
    const Matrix along = tensor_product(d == 0 ? slopes : values, d == 1 ? slopes : values,
                                        d == 2 ? slopes : values);
    space.gradients.resize(3 * along.rows(), along.cols());
    space.gradients(Eigen::seq(d, Eigen::last, 3), Eigen::all) = along;
  }
  return space;
}

} // namespace

CellSet hexahedral_set(int points_per_direction) {
  const Matrix line =
      lagrange_values(gauss_rule(points_per_direction).points, Vector(Vector::LinSpaced(3, 0, 1)));
  CellSet set;
  set.to_nodes = tensor_product(line, line, line).transpose();
  set.points_per_cell = static_cast<int>(set.to_nodes.rows());
  return set;
}

CellSet distribute_on_lattices(const BlockGrid& grid, const std::vector<int>& degrees,
                               int points_per_direction, const Communicator& comm) {
  const Quadrature rule = gauss_rule(points_per_direction);
  const linalg::NodeBox points{Index3::Zero(), Index3::Constant(points_per_direction)};
  const geometry::Chart& chart = grid.chart();
  const Range own = comm.local_range(grid.n_cells());
  CellSet set = hexahedral_set(points_per_direction);
  set.volumes.resize(own.size() * set.points_per_cell);
  set.points.reserve(set.volumes.size());
  set.inverse_jacobians.reserve(set.volumes.size());
  for (int number = own.begin; number < own.end; ++number) {
    set.cells.push_back(number);
    const geometry::Box box = grid.box(grid.cell(number).index);
    for (int q = 0; q < set.points_per_cell; ++q) {
      const Index3 index = points.node(q);
      const Vec3 at = box.min() + Vec3(rule.points(index)).cwiseProduct(box.sizes());
      const Vec3 lengths = box.sizes().cwiseProduct(chart.metric(at));
      set.volumes[count(set.points)] = Vec3(rule.weights(index)).prod() * lengths.prod();
      set.points.push_back(chart.position(at));
      set.inverse_jacobians.emplace_back(lengths.cwiseInverse().asDiagonal() *
                                         chart.directions(at).transpose());
    }
  }
  for (const int degree : degrees)
    set.spaces.push_back(
        lattice_space({grid, degree, points_per_direction}, set.cells, rule.points, comm));
  return set;
}

} // namespace lenz::mesh
