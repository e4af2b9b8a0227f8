#pragma once

#include "lenz/model/cutting.h"
#include "lenz/model/parts.h"

namespace lenz::machining {

/// The structure once the nominal cut has gone some distance along its path. The workpiece's walls
/// are thinner where the cutter has been, and its rigid parts are lighter. Collective.
model::Structure after_cutting(const model::Structure& structure, const model::Tool& tool,
                               const model::Cut& cut, double distance);

} // namespace lenz::machining
