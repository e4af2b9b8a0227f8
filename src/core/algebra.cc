#include "lenz/core/algebra.h"

namespace lenz {

Matrix orthonormal_combinations(const Matrix& gram, double threshold) {
  const EigenPairs pairs = symmetric_eigenpairs(gram);
  const Index rank = (pairs.values.array() > threshold).count();
  Matrix combinations(gram.rows(), rank);
  for (Index k = 0; k < rank; ++k) {
    const Index source = gram.rows() - 1 - k;
    combinations.col(k) = pairs.vectors.col(source) / std::sqrt(pairs.values[source]);
  }
  return combinations;
}

Matrix orthonormal_combinations(const Matrix& gram, const Eigen::ArrayXd& sizes, double threshold) {
  const Vector scale = (sizes > 0).select(sizes.rsqrt(), 0);
  return scale.asDiagonal() *
         orthonormal_combinations(scale.asDiagonal() * gram * scale.asDiagonal(), threshold);
}

} // namespace lenz
