#pragma once

#include "json_values.h"
#include "lenz/machining/lobes.h"

/// What `[stability]` reports.
namespace lenz::output {

Json stability_json(const model::Case& model, const machining::Lobes& lobes);
/// A row for each speed: the limit of the whole pass, and that at each place of a path.
std::string lobes_table(const model::StabilityRequest& request, const machining::Lobes& lobes);

} // namespace lenz::output
