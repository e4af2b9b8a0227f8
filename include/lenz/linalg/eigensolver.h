#pragma once

#include "lenz/linalg/solver.h"

namespace lenz::linalg {

struct LowestEigenpairs {
  Vector values;  ///< ascending
  Matrix vectors; ///< distributed, with vᵀ M v = 1
  Solver shifted; ///< solves with K + shift M
};

/// The `n` lowest solutions of K v = λ M v for positive semi-definite K and M, by an EPS of
/// SLEPc's: shift-and-invert block Lanczos unless options say otherwise. `method` solves with the
/// shifted matrix. There may be fewer, if M is singular. `shift` > 0 should lie near or below the
/// lowest nonzero λ. Collective; throws a RunError if it fails.
LowestEigenpairs lowest_eigenpairs(const SymmetricMatrix& K, const SymmetricMatrix& M, int n,
                                   double shift, const Method& method = {});

} // namespace lenz::linalg
