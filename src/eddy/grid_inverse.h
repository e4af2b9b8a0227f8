#pragma once

#include "lenz/fem/space.h"
#include "lenz/linalg/solver.h"
#include "lenz/mesh/lattice.h"

namespace lenz::eddy {

/// Inverts −∇·σ∇V on a space over a grid's cells, with a conductivity [S/m] for each block, by fast
/// diagonalisation. V is found up to a constant. Collective.
linalg::Solver::Inverse grid_inverse(const mesh::Lattice& lattice,
                                     const std::vector<double>& conductivities,
                                     const fem::Mesh& mesh, const fem::Space& space);

} // namespace lenz::eddy
