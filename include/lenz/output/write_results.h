#pragma once

#include "lenz/analysis/estimate.h"
#include "lenz/analysis/results.h"
#include "lenz/output/result_folder.h"
#include "lenz/output/summary.h"

namespace lenz::output {

/// Writes every file of a run, and summary.json last. Collective.
void write_results(const ResultFolder& folder, const model::Case& model,
                   const std::string& resolved_case, const analysis::Results& results,
                   const Terminal& terminal);

/// Completes a folder whose other files have been written. Collective; only rank 0's `findings`
/// matter.
void write_summary(const ResultFolder& folder, const model::Case& model,
                   const std::string& resolved_case, const Json& findings,
                   const Terminal& terminal);

/// Writes the parts and the sources alone, for ParaView. Collective; throws an InputError if the
/// folder holds the results of a run.
void write_geometry(const std::filesystem::path& path, const model::Case& model,
                    const std::string& resolved_case, const Communicator& comm);

/// The short tables that end a run. Rank 0 alone calls it.
std::string closing_tables(const model::Case& model, const analysis::Results& results);

/// What `lenz check` says about a case.
std::string describe(const model::Case& model, const analysis::Estimate& size);

} // namespace lenz::output
