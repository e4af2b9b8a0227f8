#pragma once

#include "lenz/linalg/solver.h"
#include "lenz/mesh/cell_set.h"

namespace lenz::eddy {

/// Solves −∇·(σ ∇V) = f in a box with insulated faces, on a space that has a lattice. The loads
/// must sum to zero.
///
/// The problem separates. Each rank turns its own planes of nodes into the harmonics of the two
/// short directions, and then solves some of those harmonics along the long one. Collective.
linalg::Solver::Method lattice_solver(const mesh::LagrangeSpace& space, double conductivity);

} // namespace lenz::eddy
