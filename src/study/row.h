#pragma once

#include <nlohmann/json.hpp>

namespace lenz::study {

using Json = nlohmann::ordered_json;

/// What one design gave.
struct Row {
  int design = 0;
  std::vector<Json> outputs; ///< none if it failed
  std::string error;
  std::vector<std::string> warnings;
};

inline std::string dumped(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace lenz::study
