#include "lenz/mesh/lattice.h"

#include "lenz/core/quadrature.h"

namespace lenz::mesh {

Matrix line_integrals(const Lines& lines, int degree, bool slopes, int power) {
  const Quadrature rule = gauss_rule(6);
  const Vector nodes = Vector::LinSpaced(degree + 1, 0, 1);
  const Matrix shapes =
      slopes ? lagrange_slopes(nodes, rule.points) : lagrange_values(nodes, rule.points);
  const int n = degree * (count(lines) - 1) + 1;
  Matrix matrix = Matrix::Zero(n, n);
  for (int i = 0; i + 1 < count(lines); ++i) {
    const double size = lines[i + 1] - lines[i];
    Vector weights = (slopes ? 1 / size : size) * rule.weights;
    weights.array() *= (lines[i] + size * rule.points.array()).pow(power);
    matrix.block(degree * i, degree * i, degree + 1, degree + 1) +=
        shapes.transpose() * weights.asDiagonal() * shapes;
  }
  return matrix;
}

} // namespace lenz::mesh
