#pragma once

#include "lenz/analysis/results.h"
#include "lenz/output/json.h"
#include "lenz/output/terminal.h"

namespace lenz::output {

struct RunFacts {
  int ranks = 1;
  double peak_memory = 0; ///< summed over the ranks [bytes]
  std::vector<Terminal::Stage> stages;
  std::vector<std::string> warnings;
};

/// What a single run has found, as a JSON object.
Json findings_of(const model::Case& model, const analysis::Results& results);

/// The text of summary.json, which takes over the keys of `findings`. Throws a RunError if a result
/// is not a finite number.
std::string summary(const model::Case& model, const Json& findings, const RunFacts& facts);

} // namespace lenz::output
