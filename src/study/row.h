#pragma once

#include "lenz/output/json.h"

namespace lenz::study {

using output::dumped;
using output::Json;
using output::or_null;

/// What one design gave.
struct Row {
  int design = 0;
  std::vector<Json> outputs; ///< none if it failed
  std::string error;
  std::vector<std::string> warnings;
};

} // namespace lenz::study
