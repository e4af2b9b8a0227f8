#pragma once

#include "lenz/structure/patch.h"

namespace lenz::structure {

/// A quadratic tetrahedron or hexahedron. There are three unknowns per node: its displacement. A
/// wall that has been thinned keeps its cells, and gets the mass and the bending stiffness of the
/// `share` that is left.
ElementMatrices solid_element(const fem::CellValues& cell, const model::Material& material,
                              double share);

} // namespace lenz::structure
