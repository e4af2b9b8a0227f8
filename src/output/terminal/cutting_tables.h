#pragma once

#include "layout.h"

namespace lenz::output {

/// The limits, the recommended cut and the transient, as far as a case has them.
void add_cutting(Comparison& table, const model::Case& model);

} // namespace lenz::output
