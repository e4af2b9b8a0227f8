#pragma once

#include "lenz/core/progress.h"
#include "lenz/model/case.h"
#include "lenz/model/recordings.h"

namespace lenz::analysis {

/// Completes a case that has just been read: modes are fitted to its FRFs, decrements to its
/// decays, and cutting coefficients to its mean forces. Throws an InputError.
void fit_measurements(const model::Recordings& recordings, model::Case& model, Progress& progress);

} // namespace lenz::analysis
