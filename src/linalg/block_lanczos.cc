#include "block_lanczos.h"

#include "lenz/core/error.h"

#include <fmt/format.h>

#include <random>

namespace lenz::linalg {
namespace {

/// The same on any number of ranks.
Matrix random_vectors(const Layout& layout, int n) {
  std::minstd_rand engine;
  engine.discard(1ULL * n * layout.rows().owned.begin);
  Matrix vectors(layout.n_owned_rows(), n);
  for (Index row = 0; row < vectors.rows(); ++row)
    for (int k = 0; k < n; ++k)
      vectors(row, k) = static_cast<double>(engine()) / std::minstd_rand::max() - 0.5;
  return vectors;
}

/// Vectors that are orthonormal in M.
class LanczosBasis {
public:
  explicit LanczosBasis(const BlockProduct& M)
      : M_(M), vectors_(M.layout().n_owned_rows(), 0), weighted_(vectors_) {}

  Index size() const { return vectors_.cols(); }
  const Matrix& vectors() const { return vectors_; }
  /// M times them.
  const Matrix& weighted() const { return weighted_; }

  /// Adds what is new in a block, and returns the block's coefficients.
  Matrix extend(Matrix block) {
    const Communicator& comm = M_.layout().comm;
    Matrix known = Matrix::Zero(size(), block.cols());
    for (int pass = 0; pass < 2; ++pass) {
      const Matrix overlap = comm.sum(weighted_.transpose() * block);
      block.noalias() -= vectors_ * overlap;
      known += overlap;
    }
    Matrix heavy = M_ * block;
    Matrix fresh = Matrix::Identity(block.cols(), block.cols());
    Eigen::ArrayXd floors = 1e-22 * known.colwise().squaredNorm();
    // The first pass magnifies the rounding errors of vectors that were nearly parallel.
    for (int pass = 0; pass < 2; ++pass) {
      const Matrix gram = comm.sum(block.transpose() * heavy);
      const Eigen::ArrayXd sizes = gram.diagonal();
      const Matrix turn = orthonormal_combinations(gram, (sizes > floors).select(sizes, 0), 1e-14);
      block *= turn;
      heavy *= turn;
      fresh = turn.transpose() * gram * fresh;
      floors.setZero(block.cols());
    }
    for (const auto& [all, added] : {std::pair{&vectors_, &block}, {&weighted_, &heavy}}) {
      all->conservativeResize(Eigen::NoChange, all->cols() + added->cols());
      all->rightCols(added->cols()) = *added;
    }
    known.conservativeResize(size(), Eigen::NoChange);
    known.bottomRows(fresh.rows()) = fresh;
    return known;
  }

private:
  const BlockProduct& M_;
  Matrix vectors_;
  Matrix weighted_;
};

/// Whether `n` of some ascending values are the same.
bool repeats(const Vector& values, Index n) {
  const Index places = std::max<Index>(0, values.size() - n + 1);
  return (values.head(places).array() > (1 - 1e-7) * values.tail(places).array()).any();
}

/// None if a value may have more copies than the block has vectors, which is all that it can find.
std::optional<Matrix> with_block(const Solver& shifted, const BlockProduct& M, int n,
                                 int block_size) {
  constexpr double tolerance = 1e-6;
  LanczosBasis basis(M);
  basis.extend(shifted.solve(M * random_vectors(M.layout(), block_size)));
  Matrix H(basis.size(), 0); ///< the images of the vectors so far, in the basis
  Index n_converged = 0;
  while (H.cols() < basis.size() && H.cols() < 8 * n + 40 * block_size) {
    const Index m = basis.size();
    const Matrix images = basis.extend(shifted.solve(basis.weighted().rightCols(m - H.cols())));
    H.conservativeResizeLike(Matrix::Zero(basis.size(), m));
    H.rightCols(images.cols()) = images;
    if (m < n)
      continue;
    const EigenPairs ritz = symmetric_eigenpairs(H.topRows(m).selfadjointView<Eigen::Upper>());
    const Matrix combinations = ritz.vectors.rightCols(n).rowwise().reverse() *
                                ritz.values.tail(n).reverse().cwiseInverse().asDiagonal();
    n_converged =
        ((H.bottomRows(H.rows() - m) * combinations).colwise().norm().array() < tolerance).count();
    const Communicator& comm = M.layout().comm;
    if (comm.any(n_converged != n))
      continue;
    if (block_size < n && comm.any(repeats(ritz.values.tail(n), block_size)))
      return std::nullopt;
    // Their images are free of motions without mass.
    return Matrix(basis.vectors() * (H * combinations));
  }
  throw RunError(fmt::format("the solver for the modes found {} of {}.\nTry SLEPc's, with "
                             "\"-- -eps_type krylovschur\".",
                             n_converged, n));
}

} // namespace

Matrix block_lanczos(const Solver& shifted, const BlockProduct& M, int n) {
  for (int block_size = 4 * std::clamp(n / 16, 2, 6);; block_size *= 2)
    if (std::optional<Matrix> vectors = with_block(shifted, M, n, block_size))
      return std::move(*vectors);
}

} // namespace lenz::linalg
