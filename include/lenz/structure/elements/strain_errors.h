#pragma once

#include "lenz/linalg/layout.h"
#include "lenz/structure/mesh_patch.h"

namespace lenz::structure {

/// For each of this rank's cells of a solid, how far the strain of some distributed vectors differs
/// from its mean at the nodes, as an integral of squares (Zienkiewicz and Zhu). Collective.
Vector strain_errors(const MeshPatch& solid, const linalg::Layout& layout, const Matrix& vectors);

} // namespace lenz::structure
