#pragma once

#include <nlohmann/json.hpp>

#include <optional>

namespace lenz::output {

using Json = nlohmann::ordered_json;

inline Json or_null(const std::optional<double>& value) {
  return value ? Json(*value) : Json();
}

/// As text that ends a line. Without an `indent` it is one line.
std::string dumped(const Json& json, int indent = -1);

/// The single value at a path of a summary. An entry of a list goes by its name or its index. Null
/// where a list is too short or a value is null. Throws a std::invalid_argument with the cause if
/// the path is wrong.
Json look_up(const Json& summary, const std::string& path);

} // namespace lenz::output
