#pragma once

#include "lenz/geometry/block.h"

namespace lenz::geometry {

/// The gap between two blocks [m]. Where they overlap it is negative: minus the greatest depth
/// of a point of one inside the other.
double clearance(const Block& a, const Block& b);

/// A gap or an overlap below this counts as contact [m]. A mesh follows a curved face only roughly.
double contact_slack(const Block& a, const Block& b);

/// The depth by which two blocks overlap [m]; 0 when they are apart or only touch.
double overlap(const Block& a, const Block& b);

/// Whether there is no gap between two blocks.
bool touch(const Block& a, const Block& b);

/// Sorts some members into the groups that hang together through `linked` pairs.
std::vector<std::vector<int>> groups(std::vector<int> members,
                                     const std::function<bool(int, int)>& linked);

} // namespace lenz::geometry
