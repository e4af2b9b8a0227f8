#include "lenz/linalg/solver.h"

#include "lenz/core/error.h"
#include "lenz/linalg/runtime.h"
#include "petsc_solvers.h"
#include "substructures.h"

#include <fmt/format.h>

namespace lenz::linalg {

Solver::Solver(const SymmetricMatrix& matrix, const std::string& purpose, const std::string& prefix,
               Ordering ordering)
    : Solver(matrix.layout().comm, {}, purpose) {
  if (ordering == Ordering::automatic && !has_options(prefix))
    method_ = by_substructures(matrix, purpose);
  if (!method_)
    method_ = petsc_cholesky(matrix, purpose, prefix, ordering);
}

Solver Solver::multigrid(const SymmetricMatrix& matrix, const LinearSubspace& linear,
                         const std::string& purpose, const std::string& prefix, double tolerance) {
  return {matrix.layout().comm, petsc_multigrid(matrix, linear, purpose, prefix, tolerance),
          purpose};
}

bool Solver::has_options(const std::string& prefix) {
  return Runtime::has_option(prefix + "ksp_") || Runtime::has_option(prefix + "pc_") ||
         Runtime::has_option(prefix + "mat_");
}

Matrix Solver::solve(const Matrix& right_hand_sides) const {
  if (right_hand_sides.cols() == 0)
    return right_hand_sides;
  Matrix solutions = method_(right_hand_sides);
  if (comm_.any(!solutions.allFinite()))
    throw RunError(fmt::format("the solver for {} gave values that are not finite.", purpose_));
  return solutions;
}

} // namespace lenz::linalg
