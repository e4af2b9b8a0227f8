#include "lenz/core/dense.h"

#include "lenz/core/error.h"

// LAPACK. Each character argument has a hidden length at the end.
extern "C" {
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*,
             const int*, int*, const int*, int*, std::size_t, std::size_t);
void dsygvd_(const int*, const char*, const char*, const int*, double*, const int*, double*,
             const int*, double*, double*, const int*, int*, const int*, int*, std::size_t,
             std::size_t);
void dgesv_(const int*, const int*, double*, const int*, int*, double*, const int*, int*);
void dgeev_(const char*, const char*, const int*, double*, const int*, double*, double*, double*,
            const int*, double*, const int*, double*, const int*, int*, std::size_t, std::size_t);
}

namespace lenz {
namespace {

void require_solved(bool solved) {
  if (!solved)
    throw RunError("a small dense problem has no solution.\nCheck the case for extreme values.");
}

/// `B` is null for the identity.
EigenPairs definite_eigenpairs(Matrix A, Matrix* B) {
  const int n = static_cast<int>(A.rows());
  if (n == 0)
    return {};
  require_solved(A.allFinite());
  Vector values(n);
  const int n_reals = 1 + 40 * n + 2 * n * n;
  const int n_integers = 3 + 5 * n;
  Vector reals(n_reals);
  std::vector<int> integers(n_integers);
  const int form = 1;
  int failure = 0;
  if (B == nullptr)
    dsyevd_("V", "L", &n, A.data(), &n, values.data(), reals.data(), &n_reals, integers.data(),
            &n_integers, &failure, 1, 1);
  else
    dsygvd_(&form, "V", "L", &n, A.data(), &n, B->data(), &n, values.data(), reals.data(), &n_reals,
            integers.data(), &n_integers, &failure, 1, 1);
  require_solved(failure == 0);
  return {values, A};
}

} // namespace

EigenPairs symmetric_eigenpairs(const Matrix& A) {
  return definite_eigenpairs(0.5 * (A + A.transpose()), nullptr);
}

EigenPairs symmetric_eigenpairs(const Matrix& A, const Matrix& B) {
  Matrix factors = B;
  return definite_eigenpairs(A, &factors);
}

ComplexEigenPairs general_eigenpairs(Matrix A) {
  const int n = static_cast<int>(A.rows());
  if (n == 0)
    return {};
  require_solved(A.allFinite());
  const int n_reals = 70 * n;
  Vector reals(n_reals);
  Matrix values(n, 2);
  Matrix parts(n, n);
  int failure = 0;
  dgeev_("N", "V", &n, A.data(), &n, values.col(0).data(), values.col(1).data(), nullptr, &n,
         parts.data(), &n, reals.data(), &n_reals, &failure, 1, 1);
  require_solved(failure == 0);
  ComplexEigenPairs pairs{ComplexVector(n), ComplexMatrix(n, n)};
  for (int k = 0; k < n; ++k) {
    pairs.values[k] = {values(k, 0), values(k, 1)};
    // A conjugate pair has its real part in one column, and its imaginary part in the next.
    for (int i = 0; i < n; ++i)
      pairs.vectors(i, k) = values(k, 1) > 0   ? Complex(parts(i, k), parts(i, k + 1))
                            : values(k, 1) < 0 ? Complex(parts(i, k - 1), -parts(i, k))
                                               : parts(i, k);
  }
  return pairs;
}

Matrix inverse_of(Matrix A) {
  const int n = static_cast<int>(A.rows());
  Matrix inverse = Matrix::Identity(n, n);
  std::vector<int> pivots(n);
  int failure = 0;
  if (n > 0)
    dgesv_(&n, &n, A.data(), &n, pivots.data(), inverse.data(), &n, &failure);
  return failure == 0 ? inverse : Matrix();
}

} // namespace lenz
