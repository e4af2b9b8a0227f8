#include "lenz/linalg/eigensolver.h"

#include "block_lanczos.h"
#include "lenz/core/error.h"
#include "petsc_solvers.h"
#include "petsc_views.h"

#include <fmt/format.h>
#include <slepceps.h>

namespace lenz::linalg {
namespace {

/// Up to `n` orthogonal eigenvectors of a pencil too small for a Krylov method.
Matrix dense_eigenvectors(const SymmetricMatrix& K, const SymmetricMatrix& M, int n, double shift) {
  const Layout& layout = K.layout();
  const int size = layout.rows().n_nodes;
  const Matrix identity =
      Matrix::Identity(size, size).middleRows(layout.rows().owned.begin, layout.n_owned_rows());
  const Matrix mass = M.project(identity);
  // The inverse pencil keeps the lowest values accurate beside stiff springs.
  const EigenPairs pairs = symmetric_eigenpairs(mass, K.project(identity) + shift * mass);
  const Index n_with_mass = (pairs.values.array() > 1e-15 * pairs.values.maxCoeff()).count();
  return identity * pairs.vectors.rightCols(std::min<Index>(n, n_with_mass)).rowwise().reverse();
}

Matrix krylov_eigenvectors(EPS eps, const Layout& layout, int n) {
  check(EPSSolve(eps));
  PetscInt converged = 0;
  PetscInt iterations = 0;
  check(EPSGetConverged(eps, &converged));
  check(EPSGetIterationNumber(eps, &iterations));
  if (converged < n)
    throw RunError(fmt::format("the solver for the modes found {} of {} in {} iterations.\n"
                               "Check any PETSc options after \"--\".",
                               converged, n, iterations));
  Matrix vectors(layout.n_owned_rows(), n);
  for (int k = 0; k < n; ++k)
    check(EPSGetEigenvector(eps, k, view_column(layout, vectors, k).get(), nullptr));
  return vectors;
}

// A Krylov method finds the second copy of a repeated value late, so it is asked for more.
constexpr int spare = 4;
constexpr const char* purpose = "the structure";

std::pair<Matrix, Solver> slepc_eigenvectors(const SymmetricMatrix& K, const SymmetricMatrix& M,
                                             int n, double shift) {
  const Layout& layout = K.layout();
  EPS eps = nullptr;
  check(EPSCreate(layout.comm.handle(), &eps));
  const auto owner = own_solver(eps, EPSDestroy, layout.comm);
  check(EPSSetOperators(eps, K.handle(), M.handle()));
  check(EPSSetProblemType(eps, EPS_GHEP));
  check(EPSSetDimensions(eps, n + spare, PETSC_DEFAULT, PETSC_DEFAULT));
  check(EPSSetTolerances(eps, 1e-9, PETSC_DEFAULT));
  check(EPSSetTarget(eps, -shift));
  check(EPSSetWhichEigenpairs(eps, EPS_TARGET_MAGNITUDE));
  ST transform = nullptr;
  KSP solver = nullptr;
  check(EPSGetST(eps, &transform));
  check(STSetType(transform, STSINVERT));
  check(STSetMatStructure(transform, same_pattern(layout)));
  check(STGetKSP(transform, &solver));
  use_mumps(solver);
  check(EPSSetFromOptions(eps));
  check(EPSSetUp(eps));

  // The factorisation lives only as long as the eigensolver that made it.
  return {krylov_eigenvectors(eps, layout, n),
          Solver(layout.comm, petsc_method(layout, {owner, solver}, purpose), purpose)};
}

} // namespace

LowestEigenpairs lowest_eigenpairs(const SymmetricMatrix& K, const SymmetricMatrix& M, int n,
                                   double shift) {
  const auto refined = [&](const Matrix& vectors, const BlockProduct& mass, const Solver& shifted) {
    const EigenPairs ritz = symmetric_eigenpairs(
        K.project(vectors), K.layout().comm.sum(vectors.transpose() * (mass * vectors)));
    return LowestEigenpairs{ritz.values, vectors * ritz.vectors, shifted};
  };
  const bool small = K.layout().rows().n_nodes <= 8 * (n + spare) + 40;
  if (!small && Runtime::has_option("eps_")) {
    const auto [vectors, shifted] = slepc_eigenvectors(K, M, n, shift);
    return refined(vectors, BlockProduct(M), shifted);
  }
  const Solver shifted(K.plus(shift, M), purpose, "st_");
  const BlockProduct mass(M);
  return refined(small ? dense_eigenvectors(K, M, n, shift) : block_lanczos(shifted, mass, n), mass,
                 shifted);
}

} // namespace lenz::linalg
