#pragma once

#include "lenz/core/progress.h"
#include "lenz/model/measurements.h"
#include "lenz/model/recordings.h"

namespace lenz::analysis {

/// Gives a named FRF its receptance and its modal fit.
void fit_frf(const model::FrfRecording& recording, model::MeasuredFrf& frf, Progress& progress);

/// Warns of a fit that misses its FRF or could move a limit, of low coherence, and of an FRF that
/// no driving point has. `cuts` is whether lobes or a transient will rest on it.
void warn_about_fit(const model::FrfRecording& recording, const model::MeasuredFrf& frf, bool cuts,
                    Progress& progress);

} // namespace lenz::analysis
