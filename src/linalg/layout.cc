#include "lenz/linalg/layout.h"

#include "lenz/linalg/runtime.h"

#include <petscsf.h>

#include <memory_resource>
#include <unordered_map>

namespace lenz::linalg {

Layout consecutive_layout(const Communicator& comm, int n_owned) {
  const std::vector<int> sizes = comm.gather(std::vector{n_owned});
  const int first = std::accumulate(sizes.begin(), sizes.begin() + comm.rank(), 0);
  return {comm, {first, first + n_owned}, std::accumulate(sizes.begin(), sizes.end(), 0)};
}

Exchange::Exchange(const Layout& layout, const std::vector<int>& nodes)
    : n_owned_rows_(layout.n_owned_rows()), n_listed_rows_(layout.block * count(nodes)) {
  std::vector<PetscInt> rows;
  rows.reserve(n_listed_rows_);
  for (const int node : nodes)
    for (int k = 0; k < layout.block; ++k)
      rows.push_back(layout.block * node + k);

  PetscSF forest = nullptr;
  check(PetscSFCreate(layout.comm.handle(), &forest));
  forest_.reset(forest, [](PetscSF handle) { PetscSFDestroy(&handle); });
  PetscLayout ownership = nullptr;
  check(PetscLayoutCreateFromSizes(layout.comm.handle(), layout.n_owned_rows(), PETSC_DECIDE, 1,
                                   &ownership));
  check(PetscSFSetGraphLayout(forest, ownership, count(rows), nullptr, PETSC_COPY_VALUES,
                              rows.data()));
  check(PetscLayoutDestroy(&ownership));
}

Matrix Exchange::fetch(const Matrix& owned) const {
  Matrix listed(n_listed_rows_, owned.cols());
  for (Index c = 0; c < owned.cols(); ++c) {
    const double* from = owned.col(c).data();
    check(PetscSFBcastBegin(forest_.get(), MPI_DOUBLE, from, listed.col(c).data(), MPI_REPLACE));
    check(PetscSFBcastEnd(forest_.get(), MPI_DOUBLE, from, listed.col(c).data(), MPI_REPLACE));
  }
  return listed;
}

Matrix Exchange::accumulate(const Matrix& listed) const {
  Matrix owned = Matrix::Zero(n_owned_rows_, listed.cols());
  for (Index c = 0; c < listed.cols(); ++c) {
    const double* from = listed.col(c).data();
    check(PetscSFReduceBegin(forest_.get(), MPI_DOUBLE, from, owned.col(c).data(), MPI_SUM));
    check(PetscSFReduceEnd(forest_.get(), MPI_DOUBLE, from, owned.col(c).data(), MPI_SUM));
  }
  return owned;
}

// Most nodes stand several times, so only their first mentions are sorted.
std::vector<int> localise(std::vector<int>& nodes) {
  std::pmr::monotonic_buffer_resource memory;
  std::pmr::unordered_map<int, int> met(nodes.size() / 4, &memory);
  std::vector<int> firsts;
  for (int& node : nodes) {
    const auto [entry, is_new] = met.try_emplace(node, count(firsts));
    if (is_new)
      firsts.push_back(node);
    node = entry->second;
  }
  std::vector<int> sorted = distinct(firsts);
  for (int& node : firsts)
    node = position_in(sorted, node);
  for (int& node : nodes)
    node = firsts[node];
  return sorted;
}

} // namespace lenz::linalg
