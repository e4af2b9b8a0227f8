#include "text_table.h"

#include "number_text.h"
#include "unit_labels.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <utility>

namespace lenz::input {
namespace {

using Words = std::vector<std::string>;

std::optional<double> as_number(std::string word) {
  for (char& c : word)
    c = c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  boost::replace_all(word, "−", "-");
  return number_in<double>(word);
}

/// The cells of a line, less the empty ones at its end. A space as the separator stands for any run
/// of blanks, and keeps a unit in brackets with the name before it. Quotes hold a cell together.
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

/// The places of the cells that hold numbers.
std::vector<int> number_cells(const Words& cells) {
  std::vector<int> places;
  for (int c = 0; c < count(cells); ++c)
    if (as_number(cells[c]))
      places.push_back(c);
  return places;
}

struct TextLine {
  int number = 0;
  std::string text;
};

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

/// How the first row of numbers is laid out, as all others must be.
struct RowLayout {
  char separator = ',';
  Words cells;
  std::vector<int> places; ///< of its numbers
  int line = 0;

  /// The numbers of a row. Runs of tabs or blanks may only be there to align them.
  Words numbers_of(const TextLine& row, const std::string& file) const {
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
};

bool is_bracketed(const std::string& cell) {
  return cell.size() >= 2 && (cell.front() == '[' || cell.front() == '(') &&
         cell.find_first_of("])") + 1 == cell.size();
}

/// The share of some cells that are units.
double share_of_units(const Words& cells) {
  const Words given = filled(cells);
  const auto n = std::count_if(given.begin(), given.end(), [](const std::string& cell) {
    return is_bracketed(cell) || is_unit_label(cell) || (cell.front() == '[' && cell.back() == ']');
  });
  return static_cast<double>(n) / std::max(1, count(given));
}

/// A line without the marks of a comment. A "%" that stands above a column is its unit.
std::string uncommented(const std::string& line, const RowLayout& layout) {
  const Words cells = filled(split(line, layout.separator));
  const bool percent = cells.size() == layout.places.size() && cells.front() == "%";
  return percent ? line : boost::trim_left_copy_if(line, boost::is_any_of("#% "));
}

/// A unit beside a number would pass for a note.
void check_units_in_cells(const RowLayout& layout, const std::string& file, Progress& progress) {
  constexpr const char* advice = "Put the unit in the column's header, as in \"x [mm]\".";
  const Location where{file, layout.line};
  for (const std::string& cell : filled(layout.cells)) {
    const std::size_t end = cell.find_first_not_of("0123456789+-.,");
    if (as_number(cell) || end == std::string::npos)
      continue;
    const std::string unit = boost::trim_copy(cell.substr(end));
    if (unit.empty() || !is_unit_label(unit))
      continue;
    if (as_number(cell.substr(0, end)))
      throw InputError(where, fmt::format("\"{}\" is no plain number.\n{}", cell, advice));
    if (unit.size() > 1)
      progress.warn(
          where.annotate(fmt::format("\"{}\" is taken as a note, not a unit. {}", cell, advice)));
  }
}

/// The cells of a line of text that stand above the numbers; none if they cannot be told.
Words cells_above(const std::string& line, const RowLayout& layout) {
  const int width = count(layout.places);
  Words cells = split(line, layout.separator);
  if (layout.separator == ' ' || layout.separator == '\t') {
    // Names may hold single blanks, and end with their units.
    const std::string parted = boost::replace_all_copy(line, "  ", "\t");
    const std::string after_units =
        boost::replace_all_copy(boost::replace_all_copy(line, "] ", "]\t"), ") ", ")\t");
    for (const Words& trial :
         {cells, split(line, ','), split(line, ';'), split(parted, '\t'), split(after_units, '\t')})
      if (count(filled(trial)) == width && count(filled(layout.cells)) == width)
        return filled(trial);
    if (layout.separator == ' ' && cells.size() != layout.cells.size())
      return {};
  }
  // A title has one cell, and a row of units may lack its last ones.
  if (count(filled(cells)) < (share_of_units(cells) == 1 ? 1 : 2))
    return {};
  cells.resize(std::max(cells.size(), layout.cells.size()));
  Words chosen;
  for (const int place : layout.places)
    chosen.push_back(cells[place]);
  return chosen;
}

/// From the last line of text above the numbers, or from the last two if one of them holds units.
Words headers_from(const TextLine& before, const TextLine& last, const RowLayout& layout,
                   const std::string& file) {
  const Words cells = filled(split(last.text, layout.separator));
  if (count(cells) > 1 && 2 * count(number_cells(cells)) >= count(cells) &&
      share_of_units(cells) < 1)
    throw InputError({file, last.number}, "this row holds both numbers and text.");
  if (layout.separator == ',' && count(cells) > 1 && count(cells) < count(layout.places) &&
      share_of_units(cells) < 1 &&
      std::count(last.text.begin(), last.text.end(), ',') + 1 < count(layout.places))
    throw InputError({file, layout.line},
                     fmt::format("this row has {} numbers under {} headers.\nWith decimal commas, "
                                 "part the columns by semicolons.",
                                 layout.places.size(), cells.size()));
  Words names = cells_above(before.text, layout);
  Words labels = cells_above(last.text, layout);
  if (share_of_units(labels) <= 0.5 && share_of_units(names) == 1 && !labels.empty())
    std::swap(names, labels);
  if (share_of_units(labels) < 1 && (share_of_units(labels) <= 0.5 || names.empty()))
    return labels;
  names.resize(labels.size());
  for (int c = 0; c < count(labels); ++c) {
    const std::string& label = labels[c];
    const std::string bracketed =
        is_bracketed(label) || label[0] == '[' ? label : "[" + label + "]";
    const ColumnHeader named(names[c]);
    const std::string unit = ColumnHeader(bracketed).unit;
    if (named.marked && !unit.empty() && unit != named.unit)
      throw InputError(
          {file, last.number},
          fmt::format("\"{}\" has a second unit, \"{}\".\nRemove one.", names[c], unit));
    if (!named.marked && !unit.empty())
      names[c] += " " + bracketed;
  }
  return names;
}

/// CutPro's labels follow the first row: pairs of a name and a unit, of which the last is no unit.
Words cutpro_headers(const RowLayout& layout) {
  const Words& cells = layout.cells;
  if (layout.places != std::vector{0, 1, 2} || cells.size() < 7 || !frequency_scale(cells[4]))
    return {};
  return {"frequency [" + cells[4] + "]", cells[5] + " [" + cells[6] + "]",
          cells.size() > 7 ? cells[7] : ""};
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

TextTable parse_table(const std::string& bytes, const std::string& file, Progress& progress,
                      bool from_zero_hertz) {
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

  Words headers = cutpro_headers(layout);
  if (headers.empty()) {
    check_units_in_cells(layout, file, progress);
    for (TextLine* line : {&before, &last})
      line->text = uncommented(line->text, layout);
    headers = headers_from(before, last, layout, file);
  }
  TextTable table{file};
  read_rows(lines, layout, from_zero_hertz, table);
  if (table.lines.empty())
    throw InputError({file}, "holds no finite numbers.");
  if (headers.empty() && (last.text.find_first_of("[(") != std::string::npos ||
                          share_of_units(split(last.text, ' ')) >= 0.3))
    progress.warn(Location{file, last.number}.annotate(
        fmt::format("this line does not divide into {} headers, so its names and units are not "
                    "applied. If it has any, part them as the numbers are, or by tabs.",
                    layout.places.size())));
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
