#pragma once

#include "block_product.h"
#include "lenz/linalg/solver.h"

namespace lenz::linalg {

/// The `n` vectors that `shifted`, applied to M times them, enlarges most. A direct solver treats
/// a block of vectors for little more than the cost of one, which SLEPc's Krylov methods cannot
/// use. Collective; throws a RunError if it does not converge.
Matrix block_lanczos(const Solver& shifted, const BlockProduct& M, int n);

} // namespace lenz::linalg
