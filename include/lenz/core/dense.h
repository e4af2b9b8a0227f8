#pragma once

#include "lenz/core/algebra.h"

namespace lenz {

struct ComplexEigenPairs {
  ComplexVector values;
  ComplexMatrix vectors; ///< of unit length
};

/// Solves A v = λ v for any real A. Throws a RunError if that has values which are not finite.
ComplexEigenPairs general_eigenpairs(Matrix A);

/// Empty if there is none.
Matrix inverse_of(Matrix A);

} // namespace lenz
