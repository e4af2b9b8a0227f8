#include "lenz/eddy/adapted_impedance.h"

namespace lenz::eddy {

model::Impedance adapted_impedance(const EddyCurrents& eddy, const model::Motions& motions,
                                   const std::vector<Carried>& carried,
                                   const model::WallShare& remaining) {
  const ConductorSet& conductors = *eddy.conductors;
  const model::Impedance& Z = eddy.impedance;
  const Index n_patterns = Z.order();
  const Index n = n_patterns + Z.size();
  Matrix E = motions.displacements(conductors.points());
  for (int q = 0; q < count(conductors.points()); ++q)
    E.middleRows<3>(3 * q) =
        (-cross_matrix(eddy.flux_density[q])).lazyProduct(E.middleRows<3>(3 * q)).eval();
  subtract_carried(carried, conductors.positions(), E);

  // The currents are the patterns, then those at zero frequency. They are taken in strips.
  constexpr int strip = 64;
  Matrix products = Matrix::Zero(n, n + E.cols());
  for (int first = 0; first < count(conductors.points()); first += strip) {
    const int size = std::min(strip, count(conductors.points()) - first);
    Matrix currents(3 * size, n);
    Matrix fields(3 * size, n + E.cols());
    currents.leftCols(n_patterns) = eddy.patterns.middleRows(3 * first, 3 * size);
    currents.rightCols(Z.size()) = eddy.currents.middleRows(3 * first, 3 * size);
    for (int k = 0, q = first; k < size; ++k, ++q) {
      const double conductivity =
          conductors.conductivity()[3 * q] * remaining(conductors.points()[q]);
      const double volume = conductors.volumes()[3 * q];
      fields.block(3 * k, 0, 3, n) = volume / conductivity * currents.middleRows<3>(3 * k);
      fields.block(3 * k, n, 3, E.cols()) = volume * E.middleRows<3>(3 * q);
    }
    products.noalias() += currents.transpose() * fields;
  }
  products = conductors.comm().sum(products);

  const Matrix basis =
      orthonormal_combinations(products.leftCols(n), products.leftCols(n).diagonal(), 1e-8);
  const Matrix in_patterns = basis.topRows(n_patterns) + Z.coupling * basis.bottomRows(Z.size());
  const EigenPairs states =
      symmetric_eigenpairs(in_patterns.transpose() * Z.time_constants.asDiagonal() * in_patterns);
  const Matrix coupling = (basis * states.vectors).transpose() * products.rightCols(E.cols());

  const double shortest = n_patterns > 0 ? 1e-8 * Z.time_constants.maxCoeff() : 1;
  const Index delayed = (states.values.array() > shortest).count();
  const Matrix prompt = coupling.topRows(coupling.rows() - delayed);
  return {prompt.transpose() * prompt, states.values.tail(delayed), coupling.bottomRows(delayed)};
}

} // namespace lenz::eddy
