#include "text_table.h"

#include "number_text.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

namespace lenz::input {
namespace {

using Words = std::vector<std::string>;

std::optional<double> as_number(std::string word) {
  std::replace(word.begin(), word.end(), ',', '.');
  boost::replace_all(word, "−", "-");
  return number_in<double>(word);
}

/// A space as the separator stands for any run of blanks, and keeps a unit with its name.
Words split(const std::string& line, char separator) {
  Words words;
  boost::split(words, line,
               [&](char c) { return c == separator || (separator == ' ' && c == '\t'); });
  for (std::string& word : words)
    boost::trim_if(word, boost::is_any_of(" \t\""));
  for (int k = count(words) - 1; k >= 0; --k)
    if (words[k].empty() && (separator == ' ' || k + 1 == count(words)))
      words.erase(words.begin() + k);
  for (int k = count(words) - 1; k > 0 && separator == ' '; --k)
    if (words[k].find_first_of("[(") == 0) {
      words[k - 1] += " " + words[k];
      words.erase(words.begin() + k);
    }
  return words;
}

int leading_numbers(const Words& words) {
  return static_cast<int>(std::find_if_not(words.begin(), words.end(), as_number) - words.begin());
}

/// The separator of a row of at least two numbers. A comma comes last, as it may be a decimal one.
std::optional<char> separator_of(const std::string& line) {
  for (const char separator : {';', '\t', ' ', ','})
    if (const Words words = split(line, separator);
        leading_numbers(words) >= 2 && !(separator == ' ' && words.front().back() == ','))
      return separator;
  return std::nullopt;
}

/// Whether a line that is no row of numbers must have been meant as one.
bool looks_like_numbers(const std::string& line) {
  return std::isdigit(static_cast<unsigned char>(line.back())) != 0 &&
         line.find_first_not_of("0123456789.,;'+-eE \t") == std::string::npos &&
         line.find_first_of(",; \t") != std::string::npos;
}

/// With both marks in one file, one of them may part thousands.
void require_one_decimal_mark(const Words& lines, char separator, const TextTable& table) {
  bool points = false;
  bool commas = false;
  for (const int line : table.lines) {
    Words words = split(boost::trim_copy(lines[line - 1]), separator);
    words.resize(leading_numbers(words));
    for (const std::string& word : words) {
      points |= boost::contains(word, ".");
      commas |= boost::contains(word, ",");
    }
    if (points && commas)
      throw InputError({table.file, line}, "this file has both decimal points and decimal commas.\n"
                                           "Use one of them, and no marks between thousands.");
  }
}

/// From the last line of text above the numbers, or from the last two if the second holds units.
Words headers_from(const Words& above, char separator, const Location& last) {
  Words headers = split(above.back(), separator);
  if (count(headers) > 1 &&
      2 * std::count_if(headers.begin(), headers.end(), as_number) >= count(headers))
    throw InputError(last, "this row holds both numbers and text.");
  if (std::all_of(headers.begin(), headers.end(), units::is_unit)) {
    Words names = split(above[above.size() - 2], separator);
    names.resize(names.size() == headers.size() ? names.size() : 0);
    names.resize(headers.size());
    for (int c = 0; c < count(headers); ++c)
      headers[c] = fmt::format("{} [{}]", names[c], headers[c]);
  }
  return headers;
}

/// A header's name and unit.
std::pair<std::string, std::string> parts_of(const std::string& header) {
  std::size_t start = header.find_first_of("[(");
  if (start != std::string::npos && header.find_last_of("])") + 1 == header.size())
    return {header.substr(0, start), header.substr(start + 1, header.size() - start - 2)};
  start = header.rfind('_');
  // "force_x" has no unit.
  if (start == std::string::npos ||
      boost::all(header.substr(start + 1), boost::is_any_of("xyzXYZ0123456789")))
    return {header, ""};
  return {header.substr(0, start), header.substr(start + 1)};
}

} // namespace

TextTable parse_table(const std::string& bytes, const std::string& file) {
  Words lines;
  boost::split(lines, decoded_file(bytes, file), boost::is_any_of("\n"));
  TextTable table{file};
  std::optional<char> separator;
  Words above(2);
  int header_line = 0;
  std::vector<double> values;
  int width = 0;
  for (int k = 0; k < count(lines); ++k) {
    const std::string line = boost::trim_copy(lines[k]);
    if (boost::all(line, boost::is_any_of(" \t,;")) || (separator && line.find_first_of("#%") == 0))
      continue;
    if (!separator && !(separator = separator_of(line))) {
      if (looks_like_numbers(line))
        throw InputError({file, k + 1}, "this row cannot be read as numbers.\nLook for an empty "
                                        "cell, or marks between thousands.");
      above.push_back(boost::trim_left_copy_if(line, boost::is_any_of("#% ")));
      header_line = k + 1;
      continue;
    }
    const Words words = split(line, *separator);
    if (table.lines.empty()) {
      width = leading_numbers(words);
      table.trailing.assign(words.begin() + width, words.end());
      table.headers = headers_from(above, *separator, {file, header_line});
    } else if (leading_numbers(words) != width ||
               (count(words) != width && count(words) != width + count(table.trailing))) {
      throw InputError({file, k + 1},
                       fmt::format("this row does not hold {} numbers, as line {} does.", width,
                                   table.lines.front()));
    }
    for (int c = 0; c < width; ++c)
      if (!std::isfinite(values.emplace_back(as_number(words[c]).value_or(0))))
        throw InputError({file, k + 1}, fmt::format("\"{}\" is not a finite number.", words[c]));
    table.lines.push_back(k + 1);
  }
  if (table.lines.empty())
    throw InputError({file}, "holds no columns of numbers.");
  if (*separator != ',')
    require_one_decimal_mark(lines, *separator, table);
  if (*separator == ',' && count(table.headers) > 1 && count(table.headers) < width)
    throw InputError(table.where(),
                     fmt::format("this row has {} numbers under {} headers.\nWith decimal commas, "
                                 "part the columns by semicolons.",
                                 width, table.headers.size()));
  // A column of notes may follow the numbers.
  if (count(table.headers) != width && count(table.headers) != width + count(table.trailing))
    table.headers.clear();
  table.headers.resize(width);
  table.values = Eigen::Map<Matrix>(values.data(), width, count(table.lines)).transpose();
  return table;
}

std::string TextTable::name(Index column) const {
  return boost::to_lower_copy(boost::trim_copy(parts_of(headers[column]).first));
}

std::optional<std::string> TextTable::unit(Index column) const {
  const std::string text = boost::erase_all_copy(parts_of(headers[column]).second, "/tooth");
  return text.empty() ? std::nullopt : std::optional(text);
}

Vector TextTable::column(Index column, const units::Quantity& quantity, double bare) const {
  // A header such as "x mm" or "B/T" may end in a unit, or in anything else.
  const std::optional<std::string> marked = unit(column);
  const std::string& header = headers[column];
  const std::size_t cut = (boost::contains(header, " ") ? header.rfind(' ') : header.find('/')) + 1;
  if (!marked && cut == header.size())
    return bare * values.col(column);
  try {
    return units::scale(marked.value_or(header.substr(cut)), quantity) * values.col(column);
  } catch (const std::invalid_argument& error) {
    if (!marked)
      return bare * values.col(column);
    throw InputError({file}, fmt::format("in the header \"{}\", {}, without the number.",
                                         headers[column], error.what()));
  }
}

void TextTable::require_axes_in_order(Index first) const {
  for (Index c = first; c < std::min(first + 3, values.cols()); ++c) {
    const std::string own = name(c);
    const bool axis = own.size() <= 2 || own[own.size() - 2] == '_' || own[own.size() - 2] == ' ';
    if (axis && !own.empty() && own.back() >= 'x' && own.back() <= 'z' &&
        own.back() != "xyz"[c - first])
      throw InputError(
          {file}, fmt::format("column {} is \"{}\", but the columns must be in the order x, y, z.",
                              c + 1, headers[c]));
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
