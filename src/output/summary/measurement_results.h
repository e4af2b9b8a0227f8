#pragma once

#include "json_values.h"
#include "lenz/model/case.h"

/// What was learnt from files of measurements.
namespace lenz::output {

Json measurements_json(const model::Case& model);
/// The measured receptance beside that of the fitted modes.
std::string fit_table(const model::MeasuredFrf& frf);
std::string describe_measurements(const model::Case& model);

} // namespace lenz::output
