#include "text_rows.h"

#include "lenz/core/algebra.h"
#include "number_text.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

namespace lenz::input::text_rows {

std::optional<double> as_number(std::string word) {
  for (char& c : word)
    c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  boost::replace_all(word, "−", "-");
  return number_in<double>(word);
}

Words split(const std::string& line, char separator) {
  Words cells(1);
  bool quoted = false;
  int depth = 0;
  const bool closed = line.find_last_of("])") != std::string::npos;
  for (const char c : line) {
    depth = std::max(0, depth + (c == '[' || c == '(' ? 1 : c == ']' || c == ')' ? -1 : 0));
    if (c == '"')
      quoted = !quoted;
    else if (!quoted && !(closed && depth > 0) &&
             (c == separator || (separator == ' ' && c == '\t')))
      cells.emplace_back();
    else
      cells.back() += c;
  }
  Words kept;
  for (std::string& cell : cells) {
    boost::trim(cell);
    if (separator == ' ' && cell.find_first_of("[(") == 0 && !kept.empty() &&
        kept.back().find_last_of("])") + 1 != kept.back().size())
      kept.back() += " " + cell;
    else if (separator != ' ' || !cell.empty())
      kept.push_back(std::move(cell));
  }
  while (!kept.empty() && kept.back().empty())
    kept.pop_back();
  return kept;
}

Words filled(Words cells) {
  cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
  return cells;
}

std::vector<int> number_cells(const Words& cells) {
  std::vector<int> places;
  for (int c = 0; c < count(cells); ++c)
    if (as_number(cells[c]))
      places.push_back(c);
  return places;
}

Words RowLayout::numbers_of(const TextLine& row, const std::string& file) const {
  const Words own = split(row.text, separator);
  const std::vector<int> found = number_cells(own);
  const bool aligned = separator == '\t' && filled(own).size() == places.size();
  if (found != places && !(aligned && found.size() == places.size()))
    throw InputError(
        {file, row.number},
        fmt::format("this row does not hold {} numbers, as line {} does.", places.size(), line));
  Words numbers;
  numbers.reserve(found.size());
  for (const int place : found)
    numbers.push_back(own[place]);
  return numbers;
}

} // namespace lenz::input::text_rows
