#pragma once

#include "lenz/linalg/solver.h"

namespace lenz::linalg {

/// A direct solver in which each rank orders and eliminates its inner unknowns by itself. Only
/// those on the borders between ranks are solved for together.
///
/// Empty if a rank has no inner unknowns, or a border so long that its dense block would outweigh
/// the rank's own factors. Collective.
Solver::Method by_substructures(const SymmetricMatrix& matrix, const std::string& purpose);

} // namespace lenz::linalg
