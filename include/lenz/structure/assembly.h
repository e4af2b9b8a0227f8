#pragma once

#include "lenz/linalg/symmetric_matrix.h"
#include "lenz/structure/structure_mesh.h"

namespace lenz::structure {

struct StructureMatrices {
  linalg::SymmetricMatrix stiffness;
  linalg::SymmetricMatrix mass;
  /// The stiffness with each part's share times its damping ratio; none if all ratios are equal.
  std::optional<linalg::SymmetricMatrix> damped_stiffness;
};

/// Each rank assembles its share of the cells and attachments. Collective.
StructureMatrices assemble(const StructureMesh& mesh);

} // namespace lenz::structure
