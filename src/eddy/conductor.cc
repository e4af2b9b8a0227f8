#include "lenz/eddy/conductor.h"

#include "lattice_solver.h"

namespace lenz::eddy {

Conductor::Conductor(std::shared_ptr<const ConductorMesh> mesh)
    : mesh_(std::move(mesh)), cells_(mesh_->cell_set()), conductivity_(count(cells_.points)) {
  for (int c = 0; c < count(cells_.cells); ++c)
    conductivity_.segment(c * cells_.points_per_cell, cells_.points_per_cell)
        .setConstant(mesh_->owner(cells_.cells[c]).conductivity);
  for (const mesh::LagrangeSpace& space : cells_.spaces)
    potentials_.push_back(factorise(space));
  if (const auto& lattice = cells_.spaces.front().lattice;
      lattice && lattice->grid().chart().cylindrical)
    for (const Order order : {Order::coarse, Order::fine})
      add_linear_potentials(order, lattice->grid().chart().axes);
}

void Conductor::add_linear_potentials(Order order, const Mat3& axes) {
  const Matrix J = currents(axes.leftCols<2>().replicate(count(cells_.points), 1), order);
  const Vector weights =
      cells_.volumes.cwiseQuotient(conductivity_).transpose().replicate(3, 1).reshaped();
  const Eigen::ArrayXd unopposed =
      Eigen::ArrayXd::Constant(2, comm().sum(conductivity_.dot(cells_.volumes)));
  Potential& potential = potentials_[static_cast<int>(order)];
  potential.false_currents =
      J * orthonormal_combinations(comm().sum(J.transpose() * weights.asDiagonal() * J), unopposed,
                                   1e-16);
  potential.false_fields = weights.asDiagonal() * potential.false_currents;
}

linalg::SymmetricMatrix Conductor::conductance(const mesh::LagrangeSpace& space) const {
  const Index per_cell = space.gradients.cols();
  const std::vector<linalg::Clique> cliques = space.cliques();
  linalg::SymmetricMatrix matrix(space.layout, cliques);
  Matrix gradients(space.gradients.rows(), per_cell);
  Matrix element(per_cell, per_cell);
  for (int c = 0; c < count(cells_.cells); ++c) {
    for (int k = 0; k < cells_.points_per_cell; ++k) {
      const int q = c * cells_.points_per_cell + k;
      const Mat3 chain =
          std::sqrt(conductivity_[q] * cells_.volumes[q]) * cells_.inverse_jacobians[q].transpose();
      gradients.middleRows<3>(3 * k) = chain.lazyProduct(space.gradients.middleRows<3>(3 * k));
    }
    element.noalias() = gradients.transpose() * gradients;
    // Earthing one node fixes the free constant in V. No current flows there, since the loads
    // sum to zero.
    for (Index i = 0; i < per_cell; ++i)
      if (std::binary_search(space.anchors.begin(), space.anchors.end(), cliques[c][i]))
        element(i, i) *= 2;
    matrix.add(cliques[c], element);
  }
  matrix.finish();
  if (!comm().any(!space.ties.empty()))
    return matrix;
  const Vector diagonal = matrix.diagonal();
  for (const mesh::LagrangeSpace::Tie& tie : space.ties)
    matrix.add(tie.unknowns, 1e4 * diagonal[tie.unknowns.back() - space.layout.owned.begin] *
                                 tie.weights * tie.weights.transpose());
  matrix.finish();
  return matrix;
}

Conductor::Potential Conductor::factorise(const mesh::LagrangeSpace& space) const {
  const std::string purpose = "the eddy currents";
  std::vector<int> unknowns = space.unknowns;
  if (space.lattice) {
    const mesh::BlockGrid& grid = space.lattice->grid();
    std::vector<double> conductivities(grid.blocks().size());
    for (int b = 0; b < count(conductivities); ++b)
      conductivities[b] = mesh_->owner(grid.number(grid.first(b))).conductivity;
    const linalg::Solver solver(space.layout.comm, lattice_solver(space, conductivities), purpose);
    return {unknowns, linalg::first_numbers(space.boxes).back(),
            [solver](const Matrix& loads) { return solver.solve(loads); }};
  }
  const std::vector<int> listed = linalg::localise(unknowns);
  const linalg::Exchange exchange(space.layout, listed);
  const linalg::Solver solver(conductance(space), purpose, "");
  return {unknowns, count(listed), [exchange, solver](const Matrix& loads) {
            return exchange.fetch(solver.solve(exchange.accumulate(loads)));
          }};
}

Matrix Conductor::currents(const Fields& E, Order order) const {
  const Potential& potential = potentials_[static_cast<int>(order)];
  const Matrix& gradients = cells_.spaces[static_cast<int>(order)].gradients;
  const int n_points = count(cells_.points);
  // A column for each cell; the one holds a reference vector at each point, the other nodal values.
  Matrix at_points(gradients.rows(), count(cells_.cells));
  Matrix at_nodes(gradients.cols(), count(cells_.cells));

  Matrix loads = Matrix::Zero(potential.n_listed, E.cols());
  for (Index f = 0; f < E.cols() && n_points > 0; ++f) {
    for (int q = 0; q < n_points; ++q)
      Eigen::Map<Vec3>(at_points.data() + 3 * q) =
          conductivity_[q] * cells_.volumes[q] *
          (cells_.inverse_jacobians[q] * E.block<3, 1>(3 * q, f));
    at_nodes.noalias() = gradients.transpose() * at_points;
    for (int k = 0; k < count(potential.unknowns); ++k)
      loads(potential.unknowns[k], f) += at_nodes(k);
  }

  const Matrix V = potential.solve(loads);

  Matrix J(E.rows(), E.cols());
  for (Index f = 0; f < E.cols() && n_points > 0; ++f) {
    for (int k = 0; k < count(potential.unknowns); ++k)
      at_nodes(k) = V(potential.unknowns[k], f);
    at_points.noalias() = gradients * at_nodes;
    for (int q = 0; q < n_points; ++q)
      J.block<3, 1>(3 * q, f) = conductivity_[q] * (E.block<3, 1>(3 * q, f) -
                                                    cells_.inverse_jacobians[q].transpose() *
                                                        Eigen::Map<Vec3>(at_points.data() + 3 * q));
  }
  if (potential.false_currents.cols() > 0)
    J.noalias() -= potential.false_currents * comm().sum(potential.false_fields.transpose() * J);
  return J;
}

} // namespace lenz::eddy
