#pragma once

#include "lenz/analysis/results.h"
#include "lenz/output/terminal.h"

namespace lenz::output {

struct RunFacts {
  int ranks = 1;
  double peak_memory = 0; ///< summed over the ranks [bytes]
  std::vector<Terminal::Stage> stages;
  std::vector<std::string> warnings;
};

/// The text of summary.json. Throws a RunError if a result is not a finite number.
std::string summary(const model::Case& model, const analysis::Results& results,
                    const RunFacts& facts);

/// The same for many designs. `findings` is the text of a JSON object, whose keys it takes over.
std::string study_summary(const model::Case& model, const std::string& findings,
                          const RunFacts& facts);

} // namespace lenz::output
