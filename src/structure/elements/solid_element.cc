#include "lenz/structure/elements/solid_element.h"

#include <Eigen/LU>

namespace lenz::structure {

ElementMatrices solid_element(const fem::CellValues& cell, const model::Material& material,
                              double share) {
  const Index n = cell.values.cols();
  const Vector roots = cell.volumes.cwiseSqrt();
  const Matrix values = roots.asDiagonal() * cell.values;
  Matrix gradients(roots.size(), 3 * n);
  for (Index q = 0; q < roots.size(); ++q)
    gradients.row(q) = roots[q] * cell.gradients.middleRows<3>(3 * q).reshaped();
  const Matrix products = gradients.transpose() * gradients;
  const Matrix overlaps = values.transpose() * values;

  const double mu = share * square(share) * material.shear_modulus();
  const double lambda = 2 * mu * material.poisson_ratio / (1 - 2 * material.poisson_ratio);
  ElementMatrices element{Matrix(3 * n, 3 * n), Matrix(3 * n, 3 * n)};
  for (int j = 0; j < n; ++j)
    for (int i = 0; i < n; ++i) {
      const Mat3 outer = products.block<3, 3>(3 * i, 3 * j);
      element.stiffness.block<3, 3>(3 * i, 3 * j) =
          lambda * outer + mu * (outer.transpose() + outer.trace() * Mat3::Identity());
      element.mass.block<3, 3>(3 * i, 3 * j) =
          share * material.density * overlaps(i, j) * Mat3::Identity();
    }
  return element;
}

} // namespace lenz::structure
