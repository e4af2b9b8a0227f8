#pragma once

#include "lenz/core/algebra.h"

namespace lenz {

/// Points and weights on [0, 1].
struct Quadrature {
  Vector points;
  Vector weights;
};

Quadrature gauss_rule(int n_points);

/// Evenly spaced on [0, 1].
inline const Vector& cubic_nodes() {
  static const Vector nodes = Vector::LinSpaced(4, 0, 1);
  return nodes;
}

/// The Lagrange polynomials through `nodes`, at x.
Vector lagrange_values(const Vector& nodes, double x);
Vector lagrange_slopes(const Vector& nodes, double x);

/// The same at several points, a row for each.
Matrix lagrange_values(const Vector& nodes, const Vector& at);
Matrix lagrange_slopes(const Vector& nodes, const Vector& at);

/// The operator on a three-dimensional array, first index fastest, that applies one matrix along
/// each direction.
Matrix tensor_product(const Matrix& first, const Matrix& second, const Matrix& third);

} // namespace lenz
