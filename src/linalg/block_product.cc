#include "block_product.h"

#include "petsc_views.h"

#include <numeric>

namespace lenz::linalg {

BlockProduct::BlockProduct(const SymmetricMatrix& matrix) : layout_(matrix.layout()) {
  const Range owned{layout_.block * layout_.owned.begin, layout_.block * layout_.owned.end};
  std::vector<int> others;
  check(MatGetRowUpperTriangular(matrix.handle()));
  for (int row = owned.begin; row < owned.end; ++row) {
    PetscInt n = 0;
    const PetscInt* columns = nullptr;
    const double* values = nullptr;
    check(MatGetRow(matrix.handle(), row, &n, &columns, &values));
    for (PetscInt k = 0; k < n; ++k)
      if (const int column = static_cast<int>(columns[k]); column >= row && values[k] != 0) {
        columns_.push_back(column - owned.begin);
        // The diagonal is met from both sides.
        values_.push_back(column == row ? values[k] / 2 : values[k]);
        if (!owned.contains(column))
          others.push_back(column);
      }
    check(MatRestoreRow(matrix.handle(), row, &n, &columns, &values));
    row_ends_.push_back(columns_.size());
  }
  check(MatRestoreRowUpperTriangular(matrix.handle()));

  std::vector<int> listed(owned.size());
  std::iota(listed.begin(), listed.end(), owned.begin);
  for (const int other : localise(others))
    listed.push_back(other);
  auto next = others.begin();
  for (int& column : columns_)
    if (column >= owned.size())
      column = owned.size() + *next++;
  exchange_.emplace(Layout{layout_.team, owned, layout_.block * layout_.n_nodes}, listed);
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
