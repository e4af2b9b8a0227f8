#pragma once

#include "input/document/table.h"
#include "lenz/core/progress.h"
#include "lenz/model/measurements.h"

namespace lenz::input {

/// Reads the files of a [[measured_frf]], and fits its modes.
model::MeasuredFrf read_frf(const Table& entry, const std::string& name, Progress& progress);

/// Warns of a fit that misses its FRF or could move a limit, of low coherence, and of an FRF that
/// no driving point has. `cuts` is whether lobes or a transient will rest on it.
void warn_about_fit(const Table& entry, const model::MeasuredFrf& frf, bool cuts,
                    Progress& progress);

} // namespace lenz::input
