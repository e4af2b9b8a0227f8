#pragma once

#include "lenz/core/algebra.h"

#include <array>
#include <functional>

namespace lenz::linalg {

/// Many positive definite matrices of finite elements along one line, factorised side by side.
/// There is one, A + λ B + κ C, for each pair of a λ and a κ. Values have a row for each pair and a
/// column for each node.
class CellBands {
public:
  CellBands() = default;
  /// The elements have a degree of at most 3. `entries` gives those of A, B and C at two nodes.
  CellBands(int degree, int n_nodes, const std::function<Vec3(int, int)>& entries,
            const Eigen::ArrayXd& lambda, const Eigen::ArrayXd& kappa);

  Index n_nodes() const { return band_[0].cols(); }
  /// Of all matrices at a node. After `factorise`, the inverse of the pivot.
  Eigen::ArrayXXd::ColXpr diagonal(Index node) { return band_[0].col(node); }

  void factorise();
  /// Turns loads into solutions. Several sets of them may stand side by side.
  void solve(Eigen::Ref<Eigen::ArrayXXd> values) const;

private:
  /// A node has no neighbours past the end of its cell.
  int n_later_neighbours(Index node) const;

  int degree_ = 1;
  /// The diagonal and those below it; then 1 / D and those of L, in L D Lᵀ.
  std::array<Eigen::ArrayXXd, 4> band_;
};

} // namespace lenz::linalg
