#include "lenz/eddy/air_solver.h"

namespace lenz::eddy {
namespace {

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
  std::array<mesh::LineMatrix, 3> matrices{axes[2].stiffness(), axes[2].mass(-1), axes[2].mass()};
  const int end = axes[2].n_nodes() - 1;
  matrices[0].coeffRef(end, end) *= 1e12;
  matrices[cylindrical ? 1 : 0].coeffRef(0, 0) *= 1e12;
  const Vector& across = harmonics_[0].values;
  const Vector& along = harmonics_[1].values;
  const Eigen::ArrayXd lambda = across.replicate(along.size(), 1);
  const Eigen::ArrayXd kappa = along.transpose().replicate(across.size(), 1).reshaped();
  const auto bands_between = [&](int first, int last) {
    const int step = last < first ? -1 : 1;
    const auto entries = [&](int i, int j) -> Vec3 {
      return Vec3::NullaryExpr(
          [&](Index k) { return matrices[k].coeff(first + step * i, first + step * j); });
    };
    return linalg::CellBands(3, std::abs(last - first) + 1, entries, lambda, kappa);
  };
  // The unused layers are eliminated from both ends, which changes only the outermost used ones.
  const Range used = axes[2].used_nodes();
  bands_ = bands_between(used.begin, used.end - 1);
  for (const auto& [far, near] : {std::pair{0, used.begin}, {end, used.end - 1}}) {
    linalg::CellBands outside = bands_between(far, near);
    outside.factorise();
    bands_.diagonal(near - used.begin) = outside.diagonal(outside.n_nodes() - 1).inverse();
  }
  bands_.factorise();
}

void AirSolver::solve(const Nodes& from, const Eigen::Ref<const Matrix>& loads, const Nodes& to,
                      Eigen::Ref<Matrix> values) const {
  const Index n = bands_.n_nodes();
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
  bands_.solve(work_);
  values.setZero();
  for_layers(to, [&](const Slab& slab, int node, Index column, double* spectrum) {
    add_product(shapes(slab, 0), {spectrum, rows, columns}, shapes(slab, 1).transpose(),
                {&values(node, column), slab.size[0], slab.size[1]});
  });
}

} // namespace lenz::eddy
