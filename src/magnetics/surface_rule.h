#pragma once

#include "lenz/geometry/block.h"

namespace lenz::magnetics {

/// Points on a block's surface, each with its outward normal times its area.
struct SurfaceRule {
  Points points;
  Points areas;
};

/// Patches shrink towards the edges of the neighbours. The surface is taken a little inside, off
/// the faces of whatever touches the block.
SurfaceRule surface_rule(const geometry::Block& block,
                         const std::vector<geometry::Block>& neighbours);

} // namespace lenz::magnetics
