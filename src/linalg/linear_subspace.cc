#include "lenz/linalg/linear_subspace.h"

#include "petsc_views.h"

namespace lenz::linalg {

LinearSubspace::LinearSubspace(const Layout& layout, const std::vector<std::array<int, 2>>& ends) {
  Matrix numbers(count(ends), 1);
  std::vector<int> listed;
  int n_corners = 0;
  for (int node = 0; node < count(ends); ++node) {
    numbers(node) = n_corners;
    n_corners += ends[node][0] == ends[node][1] ? 1 : 0;
    listed.insert(listed.end(), ends[node].begin(), ends[node].end());
  }
  numbers.array() += consecutive_layout(layout.comm, n_corners).owned.begin;
  numbers = Exchange(layout, localise(listed)).fetch(numbers);

  Mat matrix = nullptr;
  check(MatCreateAIJ(layout.comm.handle(), count(ends), n_corners, PETSC_DETERMINE, PETSC_DETERMINE,
                     std::min(2, n_corners), nullptr, 2, nullptr, &matrix));
  interpolation_ = own(matrix, MatDestroy);
  for (int k = 0; k < count(listed); ++k)
    check(MatSetValue(matrix, layout.owned.begin + k / 2, static_cast<PetscInt>(numbers(listed[k])),
                      0.5, ADD_VALUES));
  check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
}

} // namespace lenz::linalg
