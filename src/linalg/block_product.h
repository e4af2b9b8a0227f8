#pragma once

#include "lenz/linalg/symmetric_matrix.h"

#include <optional>

namespace lenz::linalg {

/// Multiplies blocks of vectors by a matrix of upper storage, in one pass over its nonzero entries.
/// Collective.
class BlockProduct {
public:
  explicit BlockProduct(const SymmetricMatrix& matrix);

  const Layout& layout() const { return layout_; }
  Matrix operator*(const Matrix& vectors) const;

private:
  Layout layout_;
  std::vector<std::size_t> row_ends_;
  std::vector<int> columns_; ///< among the owned rows, and then the others that they reach
  std::vector<double> values_;
  std::optional<Exchange> exchange_;
};

} // namespace lenz::linalg
