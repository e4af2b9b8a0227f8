#pragma once

#include "json_values.h"
#include "lenz/analysis/results.h"

/// What `[stability]` reports.
namespace lenz::output {

const char* bound_name(machining::Bound bound);
/// A sentence that says what ruled out every cut, and what may help.
std::string why_no_cut(const model::StabilityRequest& request, machining::Bound bound);

Json stability_json(const model::Case& model, const analysis::Response& response);
/// A row for each speed: the limit of the whole pass, and that at each place of a path.
std::string lobes_table(const model::StabilityRequest& request, const machining::Lobes& lobes);

} // namespace lenz::output
