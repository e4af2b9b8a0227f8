#pragma once

#include "json_values.h"
#include "lenz/analysis/results.h"

/// What `[induced]` reports.
namespace lenz::output {

Json induced_json(const analysis::Induced& induced);
std::string induced_history_table(const model::Sources& sources,
                                  const dynamics::DrivenRecord& record);
/// Rows of the closing table: a label and a value, or a heading alone.
std::vector<std::pair<std::string, std::string>> induced_rows(const analysis::Induced& induced);

} // namespace lenz::output
