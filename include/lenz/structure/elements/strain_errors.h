#pragma once

#include "lenz/structure/unknowns.h"

namespace lenz::structure {

/// For each cell of a solid, how far the strain of some condensed vectors differs from its mean at
/// the nodes, as an integral of squares (Zienkiewicz and Zhu, 1987). Collective.
Vector strain_errors(const MeshPatch& solid, const Unknowns& unknowns, const Matrix& vectors);

} // namespace lenz::structure
