#pragma once

#include "lenz/geometry/block.h"

namespace lenz::magnetics {

/// Adds to `B` the flux density [T] of a cuboid, cylinder or ring of uniform polarisation [T] and
/// relative permeability 1. It holds inside and outside. On an edge, where the field is unbounded,
/// it gives the value a billionth of the size away. That of a mesh is summed over its skin, to
/// 1e-3.
void add_polarised_block(const geometry::Block& block, const Vec3& polarisation,
                         const Points& points, Points& B);

} // namespace lenz::magnetics
