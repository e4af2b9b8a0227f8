#include "lenz/structure/elements/solid_element.h"

#include <Eigen/LU>

namespace lenz::structure {

ElementMatrices solid_element(geometry::CellKind kind, const Eigen::Matrix3Xd& nodes,
                              const model::Material& material, double share) {
  const geometry::ReferenceCell& rule = geometry::reference_cell(kind);
  const Index n = nodes.cols();
  Matrix gradients(count(rule.points), 3 * n);
  Matrix values(count(rule.points), n);
  for (int q = 0; q < count(rule.points); ++q) {
    const geometry::Shapes shapes = geometry::shape_functions(kind, rule.points[q]);
    const Mat3 tangents = nodes.lazyProduct(shapes.rightCols<3>());
    const Mat3 inverse = tangents.inverse();
    const double root = std::sqrt(std::abs(tangents.determinant()) * rule.weights[q]);
    gradients.row(q) = root * shapes.rightCols<3>().lazyProduct(inverse).transpose().reshaped();
    values.row(q) = root * shapes.col(0);
  }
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
