#pragma once

#include "lenz/linalg/solver.h"

namespace lenz::linalg {

struct LowestEigenpairs {
  Vector values;  ///< ascending
  Matrix vectors; ///< distributed, with vᵀ M v = 1
  Solver shifted; ///< solves with K + shift M
};

/// The `n` lowest solutions of K v = λ M v for positive semi-definite K and M, by
/// shift-and-invert over MUMPS. Any PETSc option that begins with -eps_ hands all but tiny problems
/// to SLEPc. There may be fewer, if M is singular. `shift` > 0 should lie near or below the lowest
/// nonzero λ. Collective; throws a RunError if it fails.
LowestEigenpairs lowest_eigenpairs(const SymmetricMatrix& K, const SymmetricMatrix& M, int n,
                                   double shift);

} // namespace lenz::linalg
