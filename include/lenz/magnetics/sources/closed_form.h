#pragma once

#include "lenz/magnetics/sources/field_sum.h"

namespace lenz::magnetics {

/// The flux density [T] of a cuboid, cylinder or ring of uniform polarisation [T] and
/// relative permeability 1. It holds inside and outside. On an edge, where the field is unbounded,
/// it gives the value a billionth of the size away. That of a mesh is summed over its boundary, to
/// 1e-3.
FieldTerm polarised_block(const geometry::Block& block, const Vec3& polarisation);

} // namespace lenz::magnetics
