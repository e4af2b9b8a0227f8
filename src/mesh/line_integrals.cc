#include "lenz/mesh/line_integrals.h"

#include "lenz/core/quadrature.h"

namespace lenz::mesh {

LineMatrix line_integrals(const Lines& lines, int degree, bool slopes, int power,
                          int n_gauss_points) {
  const Quadrature rule = gauss_rule(n_gauss_points);
  const Vector nodes = Vector::LinSpaced(degree + 1, 0, 1);
  const Matrix shapes =
      slopes ? lagrange_slopes(nodes, rule.points) : lagrange_values(nodes, rule.points);
  const int n = degree * (count(lines) - 1) + 1;
  LineMatrix matrix(n, n);
  matrix.reserve(Eigen::VectorXi::Constant(n, 2 * degree + 1));
  for (int i = 0; i + 1 < count(lines); ++i) {
    const double size = lines[i + 1] - lines[i];
    Vector weights = (slopes ? 1 / size : size) * rule.weights;
    weights.array() *= (lines[i] + size * rule.points.array()).pow(power);
    const Matrix element = shapes.transpose() * weights.asDiagonal() * shapes;
    for (int a = 0; a <= degree; ++a)
      for (int b = 0; b <= degree; ++b)
        matrix.coeffRef(degree * i + b, degree * i + a) += element(b, a);
  }
  return matrix;
}

EigenPairs line_harmonics(const Lines& lines, int degree, bool closed) {
  const int n = degree * (count(lines) - 1) + 1;
  LineMatrix free(n, closed ? n - 1 : n);
  for (int node = 0; node < n; ++node)
    free.insert(node, node % free.cols()) = 1;
  const auto on_free = [&](bool slopes) {
    return Matrix(free.transpose() * line_integrals(lines, degree, slopes) * free);
  };
  EigenPairs pairs = symmetric_eigenpairs(on_free(true), on_free(false));
  pairs.values[0] = 0;
  return {pairs.values, free * pairs.vectors};
}

} // namespace lenz::mesh
