#pragma once

#include "lenz/magnetics/field.h"
#include "lenz/model/sources.h"

namespace lenz::magnetics {

/// Adds to `values` what a coil makes in free space at a multiple of its nominal strength, to about
/// 1e-4. It holds within the winding too.
void add_coil(const model::Coil& coil, double strength, Quantity quantity, const Points& points,
              Points& values);

} // namespace lenz::magnetics
