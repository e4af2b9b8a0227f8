#include "matrix_entries.h"

#include "petsc_views.h"

namespace lenz::linalg {

void for_each_upper_entry(const SymmetricMatrix& matrix,
                          const std::function<void(const Entry&)>& visit) {
  const Range owned = matrix.layout().rows().owned;
  check(MatGetRowUpperTriangular(matrix.handle()));
  for (int row = owned.begin; row < owned.end; ++row) {
    PetscInt n = 0;
    const PetscInt* columns = nullptr;
    const double* values = nullptr;
    check(MatGetRow(matrix.handle(), row, &n, &columns, &values));
    for (PetscInt k = 0; k < n; ++k)
      if (columns[k] >= row && values[k] != 0)
        visit({row, static_cast<int>(columns[k]), values[k]});
    check(MatRestoreRow(matrix.handle(), row, &n, &columns, &values));
  }
  check(MatRestoreRowUpperTriangular(matrix.handle()));
}

} // namespace lenz::linalg
