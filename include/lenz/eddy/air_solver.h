#pragma once

#include "lenz/eddy/air_axis.h"
#include "lenz/linalg/cell_bands.h"

#include <array>

namespace lenz::eddy {

/// Solves Poisson's equation on the product of three axes. The problem separates: two directions
/// are diagonalised, which leaves a banded system along the third for each pair of harmonics.
class AirSolver {
public:
  /// The four layers of nodes of one cell along the third axis, within a rectangle. They are
  /// numbered from `offset`, with the first direction fastest.
  struct Slab {
    Eigen::Array2i first = Eigen::Array2i::Zero();
    Eigen::Array2i size = Eigen::Array2i::Zero();
    int offset = 0;
  };
  /// A slab for each used cell. Loads on a layer that two of them have add up.
  struct Nodes {
    std::vector<Slab> slabs;
    int size = 0;
  };

  AirSolver(const std::array<AirAxis, 3>& axes, bool cylindrical);

  /// Each column is solved on its own.
  void solve(const Nodes& from, const Eigen::Ref<const Matrix>& loads, const Nodes& to,
             Eigen::Ref<Matrix> values) const;

private:
  std::array<EigenPairs, 2> harmonics_;
  linalg::CellBands bands_;      ///< along the third direction, for each pair of harmonics
  mutable Eigen::ArrayXXd work_; ///< the layers of each column, one column after the other
};

} // namespace lenz::eddy
