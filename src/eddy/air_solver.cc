#include "lenz/eddy/air_solver.h"

namespace lenz::eddy {
namespace {

/// A cell couples four nodes, so a node has no neighbours past the end of its cell.
int n_later_neighbours(Index node, Index n_nodes) {
  return static_cast<int>(std::min(3 - node % 3, n_nodes - 1 - node));
}

void factorise(std::array<Eigen::ArrayXXd, 4>& band) {
  const Index n = band[0].cols();
  for (Index j = 0; j < n; ++j) {
    band[0].col(j) = band[0].col(j).inverse();
    for (int a = 1; a <= n_later_neighbours(j, n); ++a) {
      for (int b = a; b <= n_later_neighbours(j, n); ++b)
        band[b - a].col(j + a) -= band[b].col(j) * band[a].col(j) * band[0].col(j);
      band[a].col(j) *= band[0].col(j);
    }
  }
}

/// Adds A B C to a matrix, with the products in their cheaper order.
template <typename First, typename Last>
void add_product(const First& A, const Eigen::Map<const Matrix>& B, const Last& C,
                 Eigen::Map<Matrix> sum) {
  if (A.rows() * B.cols() * (B.rows() + C.cols()) < B.rows() * C.cols() * (B.cols() + A.rows()))
    sum.noalias() += Matrix(A * B) * C;
  else
    sum.noalias() += A * Matrix(B * C);
}

} // namespace

AirSolver::AirSolver(const std::array<AirAxis, 3>& axes, bool cylindrical)
    : harmonics_{axes[0].harmonics(), axes[1].harmonics()} {
  // Holding the far nodes by stiff springs keeps the band whole. On the axis of a tube, only what
  // varies with the angle is held.
  std::array<Matrix, 3> matrices{axes[2].stiffness(), axes[2].mass(-1), axes[2].mass()};
  matrices[0].bottomRightCorner<1, 1>() *= 1e12;
  matrices[cylindrical ? 1 : 0](0, 0) *= 1e12;
  const auto band_between = [&](int first, int last) {
    std::array<Matrix, 3> part;
    const int n = std::abs(last - first) + 1;
    for (int k = 0; k < 3; ++k) {
      part[k] = matrices[k].block(std::min(first, last), std::min(first, last), n, n);
      if (last < first)
        part[k].reverseInPlace();
    }
    return band_of(part);
  };
  // The unused layers are eliminated from both ends, which changes only the outermost used ones.
  const Range used = axes[2].used_nodes();
  band_ = band_between(used.begin, used.end - 1);
  for (const auto& [far, near] :
       {std::pair{0, used.begin}, {axes[2].n_nodes() - 1, used.end - 1}}) {
    Band outside = band_between(far, near);
    factorise(outside);
    band_[0].col(near - used.begin) = outside[0].rightCols<1>().inverse();
  }
  factorise(band_);
}

AirSolver::Band AirSolver::band_of(const std::array<Matrix, 3>& matrices) const {
  const Vector& first = harmonics_[0].values;
  const Vector& second = harmonics_[1].values;
  const Eigen::ArrayXd lambda = first.replicate(second.size(), 1);
  const Eigen::ArrayXd kappa = second.transpose().replicate(first.size(), 1).reshaped();
  const Index n = matrices[0].rows();
  Band band;
  for (int k = 0; k < 4; ++k) {
    band[k].resize(lambda.size(), n);
    for (Index j = 0; j + k < n; ++j)
      band[k].col(j) =
          matrices[0](j + k, j) + matrices[1](j + k, j) * lambda + matrices[2](j + k, j) * kappa;
  }
  return band;
}

// The harmonics are taken in strips that stay in the cache.
void AirSolver::sweep(Index n_columns) const {
  constexpr Index strip = 384;
  const Index n = band_[0].cols();
  for (Index first = 0; first < work_.rows(); first += strip) {
    const Index size = std::min(strip, work_.rows() - first);
    const auto factor = [&](int k, Index j) { return band_[k].col(j).segment(first, size); };
    for (Index column = 0; column < n_columns; ++column) {
      const auto layer = [&](Index j) { return work_.col(column * n + j).segment(first, size); };
      for (Index j = 0; j + 1 < n; j += 3) {
        layer(j + 1) -= factor(1, j) * layer(j);
        layer(j + 2) -= factor(2, j) * layer(j) + factor(1, j + 1) * layer(j + 1);
        layer(j + 3) -= factor(3, j) * layer(j) + factor(2, j + 1) * layer(j + 1) +
                        factor(1, j + 2) * layer(j + 2);
      }
      layer(n - 1) *= factor(0, n - 1);
      for (Index j = n - 4; j >= 0; j -= 3) {
        layer(j + 2) = factor(0, j + 2) * layer(j + 2) - factor(1, j + 2) * layer(j + 3);
        layer(j + 1) = factor(0, j + 1) * layer(j + 1) - factor(1, j + 1) * layer(j + 2) -
                       factor(2, j + 1) * layer(j + 3);
        layer(j) = factor(0, j) * layer(j) - factor(1, j) * layer(j + 1) -
                   factor(2, j) * layer(j + 2) - factor(3, j) * layer(j + 3);
      }
    }
  }
}

void AirSolver::solve(const Nodes& from, const Eigen::Ref<const Matrix>& loads, const Nodes& to,
                      Eigen::Ref<Matrix> values) const {
  const Index n = band_[0].cols();
  const Index rows = harmonics_[0].values.size();
  const Index columns = harmonics_[1].values.size();
  const auto shapes = [&](const Slab& slab, int d) {
    return harmonics_[d].vectors.middleRows(slab.first[d], slab.size[d]);
  };
  const auto for_layers = [&](const Nodes& nodes, const auto& visit) {
    for (Index column = 0; column < loads.cols(); ++column)
      for (int s = 0; s < count(nodes.slabs); ++s)
        for (int k = 0; k < 4 && nodes.slabs[s].size[0] > 0; ++k)
          visit(nodes.slabs[s], nodes.slabs[s].offset + k * nodes.slabs[s].size.prod(), column,
                work_.col(column * n + 3 * s + k).data());
  };
  work_.setZero(rows * columns, n * loads.cols());
  for_layers(from, [&](const Slab& slab, int node, Index column, double* spectrum) {
    add_product(shapes(slab, 0).transpose(),
                {loads.col(column).data() + node, slab.size[0], slab.size[1]}, shapes(slab, 1),
                {spectrum, rows, columns});
  });
  sweep(loads.cols());
  values.setZero();
  for_layers(to, [&](const Slab& slab, int node, Index column, double* spectrum) {
    add_product(shapes(slab, 0), {spectrum, rows, columns}, shapes(slab, 1).transpose(),
                {&values(node, column), slab.size[0], slab.size[1]});
  });
}

} // namespace lenz::eddy
