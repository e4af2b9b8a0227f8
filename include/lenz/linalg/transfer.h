#pragma once

#include "lenz/linalg/symmetric_matrix.h"

namespace lenz::linalg {

/// An entry of a sparse matrix.
struct Entry {
  int row;
  int column;
  double value;
};

/// A distributed sparse matrix that takes the vectors of one layout to those of another. All
/// members are collective.
class Transfer {
public:
  /// From the entries of this rank's rows.
  Transfer(const Layout& to, const Layout& from, const std::vector<Entry>& entries);

  /// The prolongation from a coarse space whose nodes are some of the fine one's. `weights` give
  /// each owned node in terms of those; the coarse ones are those that stand in their own rows.
  static Transfer prolongation(const Layout& fine, const std::vector<Entry>& weights);

  Matrix operator*(const Matrix& vectors) const;
  Matrix transposed_times(const Matrix& vectors) const;

  _p_Mat* handle() const { return matrix_.get(); }

private:
  Layout to_;
  Layout from_;
  std::shared_ptr<_p_Mat> matrix_;
};

} // namespace lenz::linalg
