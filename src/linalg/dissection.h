#pragma once

#include "mumps.h"

namespace lenz::linalg {

/// The place of each unknown, counted from 1, in an order of elimination by nested dissection that
/// ends with the `outer` ones. The entries between the others must come row after row. Empty if
/// deal.II has no METIS.
std::vector<int> dissection(const Triangle& triangle, const std::vector<int>& outer);

} // namespace lenz::linalg
