#pragma once

#include "lenz/core/progress.h"
#include "lenz/core/team.h"
#include "lenz/model/case.h"

namespace lenz::input {

struct LoadedCase {
  model::Case model;
  /// A case file that gives the same run: in SI, with the settings and defaults filled in.
  std::string resolved;
};

/// Reads and validates the TOML `text` of `file`, after applying each "KEY=VALUE" of `settings`.
/// Collective; throws an InputError.
LoadedCase read_case(const std::string& text, const std::string& file,
                     const std::vector<std::string>& settings, Progress& progress,
                     const Team& team = Team());

/// The contents of a text file. Throws an InputError.
std::string read_text_file(const std::string& file);

} // namespace lenz::input
