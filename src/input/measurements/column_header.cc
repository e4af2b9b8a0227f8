#include "column_header.h"

#include "unit_labels.h"

#include <boost/algorithm/string.hpp>

namespace lenz::input {
namespace {

std::vector<std::string> words_of_name(const std::string& name) {
  enum Letter { gap, digit, small, capital };
  std::vector<std::string> words;
  Letter before = gap;
  for (const unsigned char c : name) {
    const Letter kind = std::isdigit(c) != 0              ? digit
                        : std::isupper(c) != 0            ? capital
                        : std::islower(c) != 0 || c > 127 ? small
                                                          : gap;
    if (kind != gap && kind != before && !(before == capital && kind == small))
      words.emplace_back();
    if (kind != gap)
      words.back() += static_cast<char>(std::tolower(c));
    before = kind;
  }
  return words;
}

/// Where the bracket opens that a text ends with.
std::size_t last_bracket(const std::string& text) {
  int depth = 0;
  for (std::size_t k = text.size(); k-- > 0;) {
    depth += text[k] == ')' || text[k] == ']' ? 1 : text[k] == '(' || text[k] == '[' ? -1 : 0;
    if (depth <= 0)
      return depth == 0 && k + 1 < text.size() ? k : std::string::npos;
  }
  return std::string::npos;
}

struct HeaderParts {
  std::string name;
  std::string unit;
  bool marked = false;
};

HeaderParts parts_of_header(const std::string& text) {
  if (const std::size_t open = last_bracket(text); open != std::string::npos) {
    const std::string name = text.substr(0, open);
    const std::string unit = boost::trim_copy(text.substr(open + 1, text.size() - open - 2));
    // Neither "Re(H)" nor "real (m/s)/(N)" has its unit in that bracket.
    const bool argument = text[open] == '(' && open > 0 && text[open - 1] != ' ' &&
                          unit.size() <= 3 && !is_unit_label(unit);
    if (!argument && !boost::ends_with(name, "/") && !boost::ends_with(name, "*"))
      return {name, unit, true};
  }
  for (const char* in : {" in ", "_in_"})
    if (const std::size_t cut = text.find(in);
        cut != std::string::npos && is_unit_label(text.substr(cut + 4)))
      return {text.substr(0, cut), text.substr(cut + 4), true};
  if (units::is_unit(text) && text.find('/') != std::string::npos)
    return {"", text};
  for (std::size_t cut = 1; cut < std::min<std::size_t>(text.size(), 200); ++cut)
    if (boost::is_any_of(" _/")(text[cut]))
      if (const std::string unit = boost::trim_copy(text.substr(cut + 1));
          is_unit_label(unit) && unit != "1" && unit.front() != '/')
        return {text.substr(0, cut), unit, text[cut] == '_'};
  return {text, text.size() > 1 && is_unit_label(text) ? text : ""};
}

} // namespace

ColumnHeader::ColumnHeader(std::string header) : text(std::move(header)) {
  const HeaderParts parts = parts_of_header(text);
  words = words_of_name(parts.name);
  unit = parts.unit == "-" || parts.unit == "1" ? "" : parts.unit;
  marked = parts.marked && !unit.empty();
}

bool ColumnHeader::has_word(const std::vector<std::string>& names) const {
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_among(word, names); });
}

bool is_among(const std::string& word, const std::vector<std::string>& names) {
  return std::any_of(names.begin(), names.end(), [&](const std::string& name) {
    return name.back() == '*' ? boost::starts_with(word, name.substr(0, name.size() - 1))
                              : word == name;
  });
}

} // namespace lenz::input
