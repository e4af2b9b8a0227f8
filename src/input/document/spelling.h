#pragma once

#include <string>
#include <vector>

namespace lenz::input {

/// A line for an error about an unknown word: the known word nearest to it, or else all of them.
std::string suggestion(const std::string& word, const std::vector<std::string>& known);

/// The names of some entries.
template <typename Entries>
std::vector<std::string> names_of(const Entries& entries) {
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const auto& entry : entries)
    names.push_back(entry.name);
  return names;
}

} // namespace lenz::input
