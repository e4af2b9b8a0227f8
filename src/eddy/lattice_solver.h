#pragma once

#include "lenz/linalg/solver.h"
#include "lenz/mesh/cell_set.h"

namespace lenz::eddy {

/// Solves ∇·σ∇V = −f on a space with a lattice, with a conductivity [S/m] for each block. Loads and
/// values are at the nodes of this rank's boxes. In each block, V is found up to a constant.
/// Collective.
linalg::Solver::Method lattice_solver(const mesh::LagrangeSpace& space,
                                      const std::vector<double>& conductivities);

} // namespace lenz::eddy
