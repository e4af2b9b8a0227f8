#pragma once

#include "lenz/machining/milling.h"

namespace lenz::machining {

/// The force on a boring edge per area of the chip [Pa].
Vec3 boring_force(const model::Tool& tool, const model::Boring& boring);

/// A single edge in time, as a cutter of one tooth that never leaves its arc. The chip is as wide
/// as the depth of cut, and as thick as the feed plus the edge's motion along the normal, from the
/// surface that earlier revolutions really left. `shapes` has the displacement of the edge against
/// the workpiece in each coordinate. Not collective.
MillingRecord simulate_boring(const dynamics::System& system, const Matrix& shapes,
                              const model::Tool& tool, const model::Cut& cut,
                              const Schedule& schedule, const Resumption& resumption,
                              Progress& progress);

} // namespace lenz::machining
