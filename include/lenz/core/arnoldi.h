#pragma once

#include "lenz/core/algebra.h"

#include <functional>

namespace lenz {

struct DominantEigenvalues {
  ComplexVector values; ///< by falling size; those within a fifth of the first have converged
  ComplexVector vector; ///< of the first
};

/// Arnoldi's method, for a real map whose eigenvalues fall off quickly. It never restarts, because
/// such a map has a small numerical rank. With `slack`, values may be off by that share of their
/// distance from the unit circle. Throws a RunError if it does not converge.
DominantEigenvalues
dominant_eigenvalues(Index size, const std::function<Vector(const Vector&)>& map, double slack);

} // namespace lenz
