#include "lenz/model/impedance.h"

namespace lenz::model {

ComplexMatrix Impedance::at(double omega) const {
  const Eigen::ArrayXd lag = omega * time_constants.array();
  const Vector in_phase = 1 / (1 + lag.square());
  const Vector quadrature = -lag * in_phase.array();
  ComplexMatrix Z(size(), size());
  Z.real() = direct + coupling.transpose() * in_phase.asDiagonal() * coupling;
  Z.imag() = coupling.transpose() * quadrature.asDiagonal() * coupling;
  return Z;
}

Impedance& Impedance::operator+=(const Impedance& other) {
  const Index n = order() + other.order();
  direct += other.direct;
  time_constants.conservativeResize(n);
  time_constants.tail(other.order()) = other.time_constants;
  coupling.conservativeResize(n, Eigen::NoChange);
  coupling.bottomRows(other.order()) = other.coupling;
  return *this;
}

Impedance Impedance::as_states() const {
  // The coordinates have different units, so the matrix is scaled before it is factorised.
  const Matrix roots = direct * orthonormal_combinations(direct, direct.diagonal(), 1e-12);
  Impedance states{Matrix::Zero(size(), size()), Vector::Zero(order() + roots.cols()),
                   Matrix(order() + roots.cols(), size())};
  states.time_constants.head(order()) = time_constants;
  states.coupling.topRows(order()) = coupling;
  states.coupling.bottomRows(roots.cols()) = roots.transpose();
  return states;
}

} // namespace lenz::model
