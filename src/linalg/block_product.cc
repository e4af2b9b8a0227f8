#include "block_product.h"

#include "matrix_entries.h"

#include <numeric>

namespace lenz::linalg {

BlockProduct::BlockProduct(const SymmetricMatrix& matrix) : layout_(matrix.layout()) {
  const Range owned = layout_.rows().owned;
  std::vector<int> others;
  row_ends_.resize(owned.size());
  for_each_upper_entry(matrix, [&](const Entry& entry) {
    ++row_ends_[entry.row - owned.begin];
    columns_.push_back(entry.column - owned.begin);
    // The diagonal is met from both sides.
    values_.push_back(entry.column == entry.row ? entry.value / 2 : entry.value);
    if (!owned.contains(entry.column))
      others.push_back(entry.column);
  });
  std::partial_sum(row_ends_.begin(), row_ends_.end(), row_ends_.begin());

  std::vector<int> listed(owned.size());
  std::iota(listed.begin(), listed.end(), owned.begin);
  for (const int other : localise(others))
    listed.push_back(other);
  auto next = others.begin();
  for (int& column : columns_)
    if (column >= owned.size())
      column = owned.size() + *next++;
  exchange_.emplace(layout_.rows(), listed);
}

Matrix BlockProduct::operator*(const Matrix& vectors) const {
  constexpr int group = 4;
  using Rows = Eigen::Matrix<double, group, Eigen::Dynamic>;
  Matrix listed = exchange_.value().fetch(vectors);
  Rows x = Rows::Zero(group, listed.rows());
  Rows y(group, listed.rows());
  for (Index first = 0; first < listed.cols(); first += group) {
    auto part = listed.middleCols(first, std::min<Index>(group, listed.cols() - first));
    x.topRows(part.cols()) = part.transpose();
    y.setZero();
    std::size_t k = 0;
    for (int row = 0; row < count(row_ends_); ++row) {
      const Eigen::Vector4d own = x.col(row);
      Eigen::Vector4d sum = Eigen::Vector4d::Zero();
      for (; k < row_ends_[row]; ++k) {
        sum += values_[k] * x.col(columns_[k]);
        y.col(columns_[k]) += values_[k] * own;
      }
      y.col(row) += sum;
    }
    part = y.topRows(part.cols()).transpose();
  }
  return exchange_.value().accumulate(listed);
}

} // namespace lenz::linalg
