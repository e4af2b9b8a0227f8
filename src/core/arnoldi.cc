#include "lenz/core/arnoldi.h"

#include "lenz/core/dense.h"
#include "lenz/core/error.h"

#include <numeric>

namespace lenz {

DominantEigenvalues
dominant_eigenvalues(Index size, const std::function<Vector(const Vector&)>& map, double slack) {
  constexpr Index max_dimension = 1500;
  Matrix basis = map(Vector::NullaryExpr(size, [](Index k) {
                   return std::sin(square(static_cast<double>(k + 1)));
                 })).normalized();
  Matrix H(1, 0);
  for (Index m = 0, goal = std::min<Index>(size, 8); goal <= max_dimension;
       goal = std::min(size, goal * 3 / 2)) {
    basis.conservativeResize(Eigen::NoChange, goal + 1);
    H.conservativeResizeLike(Matrix::Zero(goal + 1, goal));
    bool exhausted = false;
    for (; m < goal && !exhausted; ++m) {
      Vector next = map(basis.col(m));
      const double length = next.norm();
      for (int pass = 0; pass < 2; ++pass) {
        const Vector overlap = basis.leftCols(m + 1).transpose() * next;
        next.noalias() -= basis.leftCols(m + 1) * overlap;
        H.col(m).head(m + 1) += overlap;
      }
      H(m + 1, m) = next.norm();
      basis.col(m + 1) = next.normalized();
      exhausted = m + 1 == size || H(m + 1, m) <= 1e-13 * length;
    }
    if (!H.allFinite())
      break;

    const ComplexEigenPairs ritz = general_eigenpairs(H.topLeftCorner(m, m));
    const ComplexMatrix& vectors = ritz.vectors;
    const Vector sizes = ritz.values.cwiseAbs();
    std::vector<int> order(m);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return sizes[a] > sizes[b]; });
    const double largest = sizes[order.front()];
    const auto converged = [&](int k) {
      return sizes[k] < 0.8 * largest || H(m, m - 1) * std::abs(vectors(m - 1, k)) <=
                                             std::max((sizes[k] == largest ? 1e-7 : 1e-4) * largest,
                                                      slack * std::abs(1 - sizes[k]));
    };
    if (exhausted || std::all_of(order.begin(), order.end(), converged))
      return {ritz.values(order), basis.leftCols(m) * vectors.col(order.front())};
  }
  throw RunError("the Floquet multipliers did not converge.\nAt very low spindle speeds, use "
                 "method = \"zero_order\".");
}

} // namespace lenz
