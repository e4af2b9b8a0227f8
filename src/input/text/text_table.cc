#include "text_table.h"

#include "input/measurements/unit_labels.h"
#include "text_rows.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <utility>

namespace lenz::input {
namespace text_rows {
namespace {

/// The separator of a row of at least two numbers. A comma comes last, as it may be a decimal one.
/// Text may stand before those numbers only below a row of names, and if it does so in `last` too.
std::optional<char> separator_of(const std::string& line, const std::string& above,
                                 const std::string& last) {
  if (line.find_first_of("#%") == line.find_first_not_of(" \t"))
    return std::nullopt;
  for (const char separator : {';', '\t', ' ', ','}) {
    const Words cells = split(line, separator);
    const Words given = filled(cells);
    const std::vector<int> places = number_cells(cells);
    if (places.size() < 2 || (separator == ' ' && given.front().back() == ','))
      continue;
    if (as_number(given[0]) && as_number(given[1]))
      return separator;
    if (const Words names = split(above, separator);
        count(names) > places.back() && number_cells(names).empty() &&
        number_cells(split(last, separator)) == places &&
        (separator != ' ' || line.find_first_of(",;") == std::string::npos))
      return separator;
  }
  return std::nullopt;
}

/// Whether a line that is no row of numbers must have been meant as one.
bool looks_like_numbers(std::string line) {
  boost::trim_right_if(line, boost::is_any_of(" \t"));
  boost::trim_left_if(line, boost::is_any_of(" "));
  return std::isdigit(static_cast<unsigned char>(line.back())) != 0 &&
         line.find_first_not_of("0123456789.,;'+-eE \t") == std::string::npos &&
         line.find_first_of(",; \t") != std::string::npos;
}

void read_rows(const std::vector<TextLine>& rows, const RowLayout& layout, bool from_zero_hertz,
               TextTable& table) {
  std::vector<double> values;
  bool points = false;
  bool commas = false;
  for (const TextLine& row : rows) {
    if (row.text.find_first_of("#%") == row.text.find_first_not_of(" \t"))
      continue;
    const Words numbers = layout.numbers_of(row, table.file);
    std::string infinite;
    for (const std::string& word : numbers) {
      points |= boost::contains(word, ".");
      commas |= boost::contains(word, ",");
      if (!std::isfinite(values.emplace_back(as_number(word).value_or(0))))
        infinite = word;
    }
    // With both marks in one file, one of them may part thousands.
    if (points && commas)
      throw InputError({table.file, row.number},
                       "this file has both decimal points and decimal commas.\n"
                       "Use one of them, and no marks between thousands.");
    if (infinite.empty())
      table.lines.push_back(row.number);
    else if (from_zero_hertz && row.number == layout.line &&
             std::count(values.begin(), values.end(), 0) > 0)
      values.clear();
    else
      throw InputError({table.file, row.number},
                       fmt::format("\"{}\" is not a finite number.", infinite));
  }
  table.values =
      Eigen::Map<Matrix>(values.data(), count(layout.places), count(table.lines)).transpose();
}

std::vector<TextLine> lines_with_text(const std::string& bytes, const std::string& file) {
  Words all;
  boost::split(all, boost::replace_all_copy(decoded_file(bytes, file), "\u00a0", " "),
               boost::is_any_of("\n"));
  std::vector<TextLine> lines;
  for (int k = 0; k < count(all); ++k)
    if (all[k].find_first_not_of(" \t,;\"\x1a") != std::string::npos &&
        all[k].find_first_not_of("-=_ \t") != std::string::npos)
      lines.push_back({k + 1, std::move(all[k])});
  return lines;
}

} // namespace
} // namespace text_rows

TextTable parse_table(const std::string& bytes, const std::string& file, Progress& progress,
                      bool from_zero_hertz) {
  using namespace text_rows;
  std::vector<TextLine> lines = lines_with_text(bytes, file);
  TextLine before;
  TextLine last;
  std::optional<char> separator;
  auto first = lines.begin();
  for (; first != lines.end(); ++first) {
    separator = separator_of(first->text, last.text, lines.back().text);
    if (separator)
      break;
    if (looks_like_numbers(first->text))
      throw InputError({file, first->number}, "this row cannot be read as numbers.\nLook for an "
                                              "empty cell, or marks between thousands.");
    before = std::exchange(last, *first);
  }
  if (!separator)
    throw InputError({file}, "holds no columns of numbers.");
  const Words cells = split(first->text, *separator);
  const RowLayout layout{*separator, cells, number_cells(cells), first->number};
  lines.erase(lines.begin(), first);

  Words headers = read_headers(before, last, layout, file, progress);
  TextTable table{file};
  read_rows(lines, layout, from_zero_hertz, table);
  if (table.lines.empty())
    throw InputError({file}, "holds no finite numbers.");
  table.header_line = headers.empty() ? 0 : last.number;
  headers.resize(layout.places.size());
  for (const std::string& header : headers)
    table.headers.emplace_back(boost::trim_copy(header));
  return table;
}

Vector TextTable::column(Index column, const units::Quantity& quantity, double bare) const {
  const ColumnHeader& header = headers[column];
  const auto scale = header.unit.empty() ? std::nullopt : label_scale(header.unit, quantity);
  if (scale || !header.marked)
    return scale.value_or(bare) * values.col(column);
  try {
    return units::scale(header.unit, quantity) * values.col(column);
  } catch (const std::invalid_argument& error) {
    throw InputError(where_headers(), fmt::format("in the header \"{}\", {}, without the number.",
                                                  header.text, error.what()));
  }
}

void TextTable::require_rising(Index column, const std::string& what) const {
  for (Index row = 1; row < values.rows(); ++row)
    if (values(row, column) <= values(row - 1, column))
      throw InputError(where(row),
                       fmt::format("the {} must rise from row to row, but {:g} follows {:g}.", what,
                                   values(row, column), values(row - 1, column)));
}

} // namespace lenz::input
