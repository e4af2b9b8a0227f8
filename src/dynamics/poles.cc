#include "lenz/dynamics/poles.h"

#include "lenz/core/dense.h"
#include <Eigen/LU>

namespace lenz::dynamics {

Poles::Poles(const System& system, const Matrix& ports) {
  // At critical damping there is no diagonal form.
  System regular = system;
  for (double& ratio : regular.damping_ratios)
    if (std::abs(ratio - 1) < 1e-6)
      ratio = 1 - 1e-6;
  const Index n = system.size();
  const auto [values, vectors] = general_eigenpairs(regular.state_matrix());
  const ComplexMatrix forcing = Matrix(regular.input_matrix() * ports.transpose());

  lambda = values;
  out = ports * system.scales().cwiseInverse().asDiagonal() * vectors.topRows(n);
  in = vectors.partialPivLu().solve(forcing);
  for (Index k = 0; k < size(); ++k) {
    const double copies = lambda[k].imag() > 0 ? 2 : lambda[k].imag() == 0 ? 1 : 0;
    in.row(k) *= copies * out.col(k).norm();
    out.col(k).normalize();
  }

  // Of the largest static compliance, what a pole must have at rest and at its peak.
  constexpr double least_size = 1e-9;
  constexpr double least_height = 1e-4;
  const Vector sizes = in.rowwise().norm().cwiseQuotient(lambda.cwiseAbs());
  const Vector heights = peaks();
  std::vector<Index> kept;
  for (Index k = 0; k < size(); ++k)
    if (sizes[k] > least_size * sizes.maxCoeff() && heights[k] > least_height * sizes.maxCoeff())
      kept.push_back(k);
  lambda = ComplexVector(lambda(kept));
  in = ComplexMatrix(in(kept, Eigen::all));
  out = ComplexMatrix(out(Eigen::all, kept));
}

ComplexMatrix Poles::receptance(double omega) const {
  const auto half = [&](double w) -> ComplexMatrix {
    const ComplexVector gains = 0.5 / (Complex(0, w) - lambda.array());
    return (out * gains.asDiagonal()).lazyProduct(in);
  };
  return half(omega) + half(-omega).conjugate();
}

} // namespace lenz::dynamics
