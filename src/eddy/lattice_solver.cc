#include "lattice_solver.h"

#include "lenz/linalg/cell_bands.h"

namespace lenz::eddy {
namespace {

/// The solutions of stiffness v = λ mass v along one direction, the same on all ranks.
EigenPairs harmonics_along(const mesh::Lattice& lattice, int d, const Team& team) {
  EigenPairs pairs =
      symmetric_eigenpairs(mesh::line_integrals(lattice.lines[d], lattice.degree, true).toDense(),
                           mesh::line_integrals(lattice.lines[d], lattice.degree, false).toDense());
  pairs.values[0] = 0;
  team.broadcast(pairs.vectors);
  return pairs;
}

/// Replaces each plane X of each column by Aᵀ X B.
void transform_planes(const Matrix& A, const Matrix& B, Matrix& values) {
  const Index plane = A.rows() * B.rows();
  Matrix half;
  for (Index first = 0; first < values.size(); first += plane) {
    auto X = Matrix::Map(values.data() + first, A.rows(), B.rows());
    half.noalias() = A.transpose() * X;
    X.noalias() = half * B;
  }
}

} // namespace

linalg::Solver::Method lattice_solver(const mesh::LagrangeSpace& space, double conductivity) {
  const mesh::Lattice& lattice = space.lattice.value();
  const Team& team = space.layout.team;
  const EigenPairs first = harmonics_along(lattice, 0, team);
  const EigenPairs second = harmonics_along(lattice, 1, team);
  const int plane = lattice.n_nodes(0) * lattice.n_nodes(1);
  const Range own = team.share(plane);
  Eigen::ArrayXd lambda(own.size());
  Eigen::ArrayXd kappa(own.size());
  for (int k = 0; k < own.size(); ++k) {
    lambda[k] = first.values[(own.begin + k) % lattice.n_nodes(0)];
    kappa[k] = second.values[(own.begin + k) / lattice.n_nodes(0)];
  }

  const mesh::LineMatrix K = mesh::line_integrals(lattice.lines[2], lattice.degree, true);
  const mesh::LineMatrix M = mesh::line_integrals(lattice.lines[2], lattice.degree, false);
  const auto entries = [&](int i, int j) -> Vec3 {
    return conductivity * Vec3(K.coeff(i, j), M.coeff(i, j), M.coeff(i, j));
  };
  linalg::CellBands bands(lattice.degree, lattice.n_nodes(2), entries, lambda, kappa);
  // Earthing one plane fixes the free constant.
  if (own.contains(0))
    bands.diagonal(0)[0] *= 2;
  bands.factorise();

  std::vector<int> nodes;
  for (int j = 0; j < lattice.n_nodes(2); ++j)
    for (int k = own.begin; k < own.end; ++k)
      nodes.push_back(j * plane + k);
  return [A = first.vectors, B = second.vectors, bands = std::move(bands), own,
          exchange = linalg::Exchange(space.layout, nodes)](const Matrix& loads) {
    Matrix values = loads;
    transform_planes(A, B, values);
    values = exchange.fetch(values);
    bands.solve(Eigen::ArrayXXd::Map(values.data(), own.size(), bands.n_nodes() * values.cols()));
    values = exchange.accumulate(values);
    transform_planes(A.transpose(), B.transpose(), values);
    return values;
  };
}

} // namespace lenz::eddy
