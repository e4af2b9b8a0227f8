#pragma once

#include "lenz/analysis/estimate.h"

namespace lenz::analysis {

/// The checks that need more than the case's own numbers. Returns the size of the run. Collective;
/// throws an InputError.
Estimate validate(const model::Case& model, const Communicator& comm);

} // namespace lenz::analysis
