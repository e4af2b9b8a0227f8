#pragma once

#include "lenz/linalg/symmetric_matrix.h"

#include <functional>

namespace lenz::linalg {

/// An entry of a sparse matrix.
struct Entry {
  int row;
  int column;
  double value;
};

/// Visits the entries of this rank's rows that are not zero and not left of the diagonal, row
/// after row.
void for_each_upper_entry(const SymmetricMatrix& matrix,
                          const std::function<void(const Entry&)>& visit);

} // namespace lenz::linalg
