#pragma once

#include "json_values.h"
#include "lenz/analysis/results.h"
#include "lenz/output/result_folder.h"

namespace lenz::output {

/// Adds the absorbers, the dampers, the tuning and the least current to a summary.
void add_dampers(Json& summary, const model::Case& model, const analysis::Results& results);
/// The map of detuning and the limits against current. Rank 0 alone calls it.
void write_damper_tables(const ResultFolder& folder, const analysis::Results& results);
/// Labels and values for the terminal; a heading has no value.
std::vector<std::pair<std::string, std::string>> damper_rows(const model::Case& model,
                                                             const analysis::Results& results);
/// A line for each absorber and damper of a case.
std::string describe_dampers(const model::Case& model);

} // namespace lenz::output
