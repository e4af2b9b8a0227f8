#pragma once

#include "lenz/linalg/solver.h"

struct _p_KSP; // NOLINT(bugprone-reserved-identifier)

namespace lenz::linalg {

/// MUMPS on all ranks together, unless the options with this prefix choose another solver.
Solver::Method petsc_cholesky(const SymmetricMatrix& matrix, const std::string& purpose,
                              const std::string& prefix, Solver::Ordering ordering);
/// As `Solver::multigrid`.
Solver::Method petsc_multigrid(const SymmetricMatrix& matrix, const LinearSubspace& linear,
                               const std::string& purpose, const std::string& prefix,
                               double tolerance);
/// Adopts a solver that is already set up.
Solver::Method petsc_method(const Layout& layout, const std::shared_ptr<_p_KSP>& solver,
                            const std::string& purpose);

/// Makes a PETSc solver a Cholesky factorisation by MUMPS.
void use_mumps(_p_KSP* solver);

} // namespace lenz::linalg
