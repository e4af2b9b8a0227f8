#include "input/text/text_rows.h"

#include "column_header.h"
#include "lenz/core/algebra.h"
#include "unit_labels.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

namespace lenz::input::text_rows {
namespace {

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

} // namespace

Words read_headers(TextLine before, TextLine last, const RowLayout& layout, const std::string& file,
                   Progress& progress) {
  Words headers = cutpro_headers(layout);
  if (headers.empty()) {
    check_units_in_cells(layout, file, progress);
    for (TextLine* line : {&before, &last})
      line->text = uncommented(line->text, layout);
    headers = headers_from(before, last, layout, file);
  }
  if (headers.empty() && (last.text.find_first_of("[(") != std::string::npos ||
                          share_of_units(split(last.text, ' ')) >= 0.3))
    progress.warn(Location{file, last.number}.annotate(
        fmt::format("this line does not divide into {} headers, so its names and units are not "
                    "applied. If it has any, part them as the numbers are, or by tabs.",
                    layout.places.size())));
  return headers;
}

} // namespace lenz::input::text_rows
