#pragma once

#include "lenz/analysis/results.h"

namespace lenz::analysis {

/// The checks that need more than the case's own numbers. Throws an InputError.
void validate(const model::Case& model);

class Reuse;

/// Performs every analysis that a validated case asks for, taking from `reuse` what that has.
/// Collective.
Results run_case(const model::Case& model, const Team& team, Progress& progress,
                 Reuse* reuse = nullptr);

} // namespace lenz::analysis
