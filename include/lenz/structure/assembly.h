#pragma once

#include "lenz/linalg/solver.h"
#include "lenz/structure/unknowns.h"

namespace lenz::structure {

/// With the constraints condensed out.
struct StructureMatrices {
  Unknowns unknowns;
  linalg::SymmetricMatrix stiffness;
  linalg::SymmetricMatrix mass;
  /// The stiffness with each part's own times its damping ratio; none if all ratios are equal.
  std::optional<linalg::SymmetricMatrix> damped_stiffness;
  /// The loads of a unit gravity along x, y and z.
  Matrix weights;
  /// Multigrid if the solids' factors would not fit in memory.
  linalg::Method method;
};

/// Collective.
StructureMatrices assemble(const StructureMesh& mesh, const Communicator& comm);

} // namespace lenz::structure
