#include "lenz/linalg/cell_bands.h"

namespace lenz::linalg {
namespace {

/// `start` less the terms from 1 to n, in one pass.
template <typename Target, typename Start, typename Term>
void assign_difference(Target target, const Start& start, int n, const Term& term) {
  if (n == 0)
    target = start;
  else if (n == 1)
    target = start - term(1);
  else if (n == 2)
    target = start - term(1) - term(2);
  else
    target = start - term(1) - term(2) - term(3);
}

} // namespace

CellBands::CellBands(int degree, int n_nodes, const std::function<Vec3(int, int)>& entries,
                     const Eigen::ArrayXd& lambda, const Eigen::ArrayXd& kappa)
    : degree_(degree) {
  for (int k = 0; k <= degree; ++k) {
    band_[k].resize(lambda.size(), n_nodes);
    for (int j = 0; j + k < n_nodes; ++j) {
      const Vec3 entry = entries(j + k, j);
      band_[k].col(j) = entry[0] + entry[1] * lambda + entry[2] * kappa;
    }
  }
}

int CellBands::n_later_neighbours(Index node) const {
  return static_cast<int>(std::min(degree_ - node % degree_, n_nodes() - 1 - node));
}

void CellBands::factorise() {
  for (Index j = 0; j < n_nodes(); ++j) {
    band_[0].col(j) = band_[0].col(j).inverse();
    for (int a = 1; a <= n_later_neighbours(j); ++a) {
      for (int b = a; b <= n_later_neighbours(j); ++b)
        band_[b - a].col(j + a) -= band_[b].col(j) * band_[a].col(j) * band_[0].col(j);
      band_[a].col(j) *= band_[0].col(j);
    }
  }
}

// The matrices are taken in strips that stay in the cache.
void CellBands::solve(Eigen::Ref<Eigen::ArrayXXd> values) const {
  constexpr Index strip = 384;
  const Index n = n_nodes();
  for (Index first = 0; first < values.rows(); first += strip) {
    const Index size = std::min(strip, values.rows() - first);
    const auto factor = [&](int k, Index j) { return band_[k].col(j).segment(first, size); };
    for (Index set = 0; set < values.cols(); set += n) {
      const auto at = [&](Index j) { return values.col(set + j).segment(first, size); };
      for (Index j = 1; j < n; ++j)
        assign_difference(at(j), at(j), static_cast<int>((j - 1) % degree_) + 1,
                          [&](int a) { return factor(a, j - a) * at(j - a); });
      for (Index j = n - 1; j >= 0; --j)
        assign_difference(at(j), factor(0, j) * at(j), n_later_neighbours(j),
                          [&](int a) { return factor(a, j) * at(j + a); });
    }
  }
}

} // namespace lenz::linalg
