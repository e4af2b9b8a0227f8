#pragma once

#include "json_values.h"
#include "lenz/analysis/results.h"
#include "lenz/output/result_folder.h"

/// The subjects that have a section in the summary, in the tables and on the terminal.
namespace lenz::output {

// Absorbers, dampers and their tuning.

/// Adds the absorbers, the dampers, the tuning and the least current to a summary.
void add_dampers(Json& summary, const model::Case& model, const analysis::Results& results);
/// The map of detuning and the limits against current. Rank 0 alone calls it.
void write_damper_tables(const ResultFolder& folder, const analysis::Results& results);
/// Labels and values for the terminal; a heading has no value.
std::vector<std::pair<std::string, std::string>> damper_rows(const model::Case& model,
                                                             const analysis::Results& results);
/// A line for each absorber and damper of a case.
std::string describe_dampers(const model::Case& model);

// What `[induced]` reports.

Json induced_json(const analysis::Induced& induced);
std::string induced_history_table(const model::Sources& sources,
                                  const dynamics::DrivenRecord& record);
/// Rows of the closing table: a label and a value, or a heading alone.
std::vector<std::pair<std::string, std::string>> induced_rows(const analysis::Induced& induced);

// What was learnt from files of measurements.

Json measurements_json(const model::Case& model);
/// The measured receptance beside that of the fitted modes.
std::string fit_table(const model::MeasuredFrf& frf);
std::string describe_measurements(const model::Case& model);

// What `[stability]` reports.

const char* bound_name(machining::Bound bound);
/// A sentence that says what ruled out every cut, and what may help.
std::string why_no_cut(const model::StabilityRequest& request, machining::Bound bound);

Json stability_json(const model::Case& model, const analysis::Response& response);
/// A row for each speed: the limit of the whole pass, and that at each place of a path.
std::string lobes_table(const model::StabilityRequest& request, const machining::Lobes& lobes);

} // namespace lenz::output
