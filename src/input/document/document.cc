#include "document.h"

#include "lenz/core/dotted_path.h"
#include "lenz/core/limits.h"

#include "input/text/number_text.h"
#include "spelling.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

namespace lenz::input {
namespace {

constexpr const char* setting_prefix = "--set ";

/// A table whose key "value" holds the text as TOML, or else as a string.
toml::table parse_value(const std::string& text, const std::string& source) {
  try {
    if (toml::table table = toml::parse("value = " + text, source); table.size() == 1)
      return table;
  } catch (const toml::parse_error& error) {
    if (text.find_first_of("[{\"") == 0)
      throw InputError({source}, fmt::format("{}.", error.description()));
  }
  std::ostringstream quoted;
  quoted << toml::table{{"value", text}};
  return toml::parse(quoted.str(), source);
}

/// The TOML library follows a dotted key by recursion, without a limit of its own.
void require_shallow_keys(const std::string& text, Location where, bool count_lines) {
  int dots = 0;
  bool comment = false;
  for (const char c : text) {
    comment = c != '\n' && (comment || c == '#');
    if (!comment && (c == '=' || c == ']') && dots >= limits::key_depth)
      throw InputError(where, fmt::format("a key has more than {} parts.", limits::key_depth));
    dots = c == '\n' || (!comment && (c == ',' || c == '=' || c == ']'))
               ? 0
               : dots + (c == '.' ? 1 : 0);
    where.line += count_lines && c == '\n' ? 1 : 0;
  }
}

/// The position of the entry that a word of a path means, by name or else by index.
std::size_t find_entry(const toml::array& list, const std::string& word, const Location& where) {
  std::vector<std::string> known;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const toml::table* entry = list[i].as_table();
    known.push_back(entry != nullptr ? (*entry)["name"].value_or(std::to_string(i))
                                     : std::to_string(i));
    if (known.back() == word)
      return i;
  }
  if (const auto index = number_in<std::size_t>(word);
      index && word.front() != '+' && *index < list.size())
    return *index;
  throw InputError(where, fmt::format("the list has no entry \"{}\".\nIts entries are: {}.", word,
                                      fmt::join(known, ", ")));
}

/// Makes way for a setting that reaches into a value which the case leaves at its default.
void imply(toml::table& table, const std::string& key, const std::string& next) {
  const toml::node* present = table.get(key);
  if (key == "center" && present == nullptr && boost::all(next, boost::is_digit()))
    table.insert(key, toml::array{0, 0, 0});
  else if (key == "material" && present != nullptr && present->is_string())
    table.insert_or_assign(key, toml::table{{"base", present->value_or(std::string())}});
  else if (present == nullptr)
    table.insert(key, toml::table());
}

void apply_setting(toml::table& root, const std::string& setting) {
  const Location where{setting_prefix + setting};
  require_shallow_keys(setting, where, false);
  const std::size_t equals = setting.find('=');
  if (equals == std::string::npos)
    throw InputError(where, "a setting has the form KEY=VALUE.");
  const std::vector<std::string> path = words_of(boost::trim_copy(setting.substr(0, equals)));
  toml::table holder = parse_value(boost::trim_copy(setting.substr(equals + 1)), where.file);

  toml::node* node = &root;
  for (std::size_t k = 0; k < path.size(); ++k) {
    const bool last = k + 1 == path.size();
    if (toml::table* table = node->as_table()) {
      if (last)
        table->insert_or_assign(path[k], std::move(*holder.get("value")));
      else
        imply(*table, path[k], path[k + 1]);
      node = table->get(path[k]);
    } else if (toml::array* list = node->as_array()) {
      const std::size_t index = find_entry(*list, path[k], where);
      if (last)
        list->replace(list->cbegin() + static_cast<std::ptrdiff_t>(index),
                      std::move(*holder.get("value")));
      node = list->get(index);
    } else {
      throw InputError(
          where, fmt::format("\"{}\" is a single value and has no \"{}\".", path[k - 1], path[k]));
    }
  }
}

} // namespace

toml::table parse_document(const std::string& text, const std::string& file,
                           const std::vector<std::string>& settings) {
  if (text.size() > limits::case_bytes)
    throw InputError(
        {file},
        fmt::format(
            "is above the limit of {} MB for a case.\nPut long lists into files of their own.",
            limits::case_bytes >> 20));
  require_shallow_keys(text, {file, 1}, true);
  try {
    toml::table root = toml::parse(text, file);
    for (const std::string& setting : settings)
      apply_setting(root, setting);
    return root;
  } catch (const toml::parse_error& error) {
    throw InputError({file, static_cast<int>(error.source().begin.line)},
                     fmt::format("this is not valid TOML: {}.\nText, and a number with a unit, go "
                                 "in quotes: \"3 mm\".",
                                 error.description()));
  }
}

Location location_of(const toml::node& node, const Location& otherwise) {
  const toml::source_region& source = node.source();
  if (source.path)
    return {*source.path, boost::starts_with(*source.path, setting_prefix)
                              ? 0
                              : static_cast<int>(source.begin.line)};
  if (const toml::table* table = node.as_table(); table != nullptr)
    for (const auto& [key, value] : *table)
      if (Location found = location_of(value, {}); !found.file.empty())
        return found;
  return otherwise;
}

} // namespace lenz::input
