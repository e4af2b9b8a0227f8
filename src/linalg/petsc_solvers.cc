#include "petsc_solvers.h"

#include "lenz/core/error.h"
#include "petsc_views.h"

#include <fmt/format.h>
#include <petscksp.h>

namespace lenz::linalg {
namespace {

std::shared_ptr<_p_KSP> create_solver(const SymmetricMatrix& matrix, const std::string& prefix,
                                      double tolerance) {
  KSP solver = nullptr;
  check(KSPCreate(matrix.layout().comm.handle(), &solver));
  auto owner = own_solver(solver, KSPDestroy, matrix.layout().comm);
  if (!prefix.empty())
    check(KSPSetOptionsPrefix(solver, prefix.c_str()));
  check(MatSetOption(matrix.handle(), MAT_SPD, PETSC_TRUE));
  check(KSPSetOperators(solver, matrix.handle(), matrix.handle()));
  check(KSPSetTolerances(solver, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, 1000));
  return owner;
}

/// Gives one of a solver's options a value, unless the user has.
void set_default(KSP solver, const char* option, const char* value) {
  const char* prefix = nullptr;
  PetscBool given = PETSC_FALSE;
  check(KSPGetOptionsPrefix(solver, &prefix));
  const std::string name = fmt::format("-{}{}", prefix != nullptr ? prefix : "", option);
  check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &given));
  if (given == PETSC_FALSE) {
    check(PetscOptionsSetValue(nullptr, name.c_str(), value));
    check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &given)); // marks it as used
  }
}

void require_convergence(KSP solver, const Communicator& comm, const std::string& purpose) {
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  PetscInt iterations = 0;
  check(KSPGetConvergedReason(solver, &reason));
  check(KSPGetIterationNumber(solver, &iterations));
  PC preconditioner = nullptr;
  PCFailedReason failure = PC_NOERROR;
  check(KSPGetPC(solver, &preconditioner));
  check(PCGetFailedReason(preconditioner, &failure));
  if (comm.any(failure != PC_NOERROR))
    reason = KSP_DIVERGED_PC_FAILED;
  if (reason < 0)
    throw RunError(fmt::format("the solver for {} failed with {} after {} iterations.\n"
                               "Check any PETSc options after \"--\", and the free memory.",
                               purpose, KSPConvergedReasons[reason], iterations));
}

Solver::Method set_up(const Layout& layout, const std::shared_ptr<_p_KSP>& solver,
                      const std::string& purpose) {
  check(KSPSetFromOptions(solver.get()));
  check(KSPSetUp(solver.get()));
  require_convergence(solver.get(), layout.comm, purpose);
  return petsc_method(layout, solver, purpose);
}

} // namespace

Solver::Method petsc_cholesky(const SymmetricMatrix& matrix, const std::string& purpose,
                              const std::string& prefix, Solver::Ordering ordering) {
  const auto solver = create_solver(matrix, prefix, 1e-10);
  use_mumps(solver.get());
  if (ordering == Solver::Ordering::minimum_fill)
    set_default(solver.get(), "mat_mumps_icntl_7", "2");
  return set_up(matrix.layout(), solver, purpose);
}

Solver::Method petsc_multigrid(const SymmetricMatrix& matrix, const LinearSubspace& linear,
                               const std::string& purpose, const std::string& prefix,
                               double tolerance) {
  const auto solver = create_solver(matrix, prefix, tolerance);
  KSP handle = solver.get();
  check(KSPSetType(handle, KSPCG));
  check(KSPSetNormType(handle, KSP_NORM_NATURAL));
  PC cycle = nullptr;
  check(KSPGetPC(handle, &cycle));
  check(PCSetType(cycle, PCMG));
  check(PCMGSetLevels(cycle, 2, nullptr));
  check(PCMGSetGalerkin(cycle, PC_MG_GALERKIN_BOTH));
  check(PCMGSetInterpolation(cycle, 1, linear.interpolation()));
  set_default(handle, "mg_levels_ksp_type", "richardson");
  set_default(handle, "mg_levels_ksp_max_it", "1");
  set_default(handle, "mg_levels_pc_type", "sor");
#ifdef PETSC_HAVE_HYPRE
  set_default(handle, "mg_coarse_pc_type", "hypre");
  set_default(handle, "mg_coarse_pc_hypre_boomeramg_strong_threshold", "0.5");
  set_default(handle, "mg_coarse_pc_hypre_boomeramg_coarsen_type", "HMIS");
  set_default(handle, "mg_coarse_pc_hypre_boomeramg_interp_type", "ext+i");
  set_default(handle, "mg_coarse_pc_hypre_boomeramg_P_max", "4");
#else
  set_default(handle, "mg_coarse_pc_type", "gamg");
#endif
  return set_up(matrix.layout(), solver, purpose);
}

Solver::Method petsc_method(const Layout& layout, const std::shared_ptr<_p_KSP>& solver,
                            const std::string& purpose) {
  PetscBool direct = PETSC_FALSE;
  check(PetscObjectTypeCompare(reinterpret_cast<PetscObject>(solver.get()), KSPPREONLY, &direct));
  return [=](const Matrix& right_hand_sides) {
    Matrix solutions = Matrix::Zero(right_hand_sides.rows(), right_hand_sides.cols());
    if (direct == PETSC_TRUE && solutions.cols() > 1) {
      check(KSPMatSolve(solver.get(), view_columns(layout, right_hand_sides).get(),
                        view_columns(layout, solutions).get()));
      require_convergence(solver.get(), layout.comm, purpose);
      return solutions;
    }
    for (Index c = 0; c < solutions.cols(); ++c) {
      check(KSPSolve(solver.get(), view_column(layout, right_hand_sides, c).get(),
                     view_column(layout, solutions, c).get()));
      require_convergence(solver.get(), layout.comm, purpose);
    }
    return solutions;
  };
}

void use_mumps(KSP solver) {
  PC factorisation = nullptr;
  check(KSPSetType(solver, KSPPREONLY));
  check(KSPGetPC(solver, &factorisation));
  check(PCSetType(factorisation, PCCHOLESKY));
  check(PCFactorSetMatSolverType(factorisation, MATSOLVERMUMPS));
  // On several ranks, MUMPS's own margin of working memory is now and then too small. Pages that
  // it never touches cost nothing.
  set_default(solver, "mat_mumps_icntl_14", "200");
}

} // namespace lenz::linalg
