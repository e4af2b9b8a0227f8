#pragma once

#include "lenz/core/error.h"

#include <toml++/toml.h>

#include <vector>

namespace lenz::input {

/// Parses TOML and applies each "KEY=VALUE" of `settings`. Every value keeps the place where it
/// was written. Throws an InputError.
toml::table parse_document(const std::string& text, const std::string& file,
                           const std::vector<std::string>& settings);

/// Where a value was written; `otherwise` for one that a setting implied.
Location location_of(const toml::node& node, const Location& otherwise);

} // namespace lenz::input
