#pragma once

#include "lenz/core/error.h"
#include "lenz/core/progress.h"

#include <optional>

/// The lines of a table of text, and their cells.
namespace lenz::input::text_rows {

using Words = std::vector<std::string>;

/// It may have a decimal comma, or Fortran's D.
std::optional<double> as_number(std::string word);
/// The cells of a line, less the empty ones at its end. A space as the separator stands for any run
/// of blanks, and keeps a unit in brackets with the name before it. Quotes hold a cell together.
Words split(const std::string& line, char separator);
/// The cells that are not empty.
Words filled(Words cells);
/// The places of the cells that hold numbers.
std::vector<int> number_cells(const Words& cells);

struct TextLine {
  int number = 0;
  std::string text;
};

/// How the first row of numbers is laid out, as all others must be.
struct RowLayout {
  char separator = ',';
  Words cells;
  std::vector<int> places; ///< of its numbers
  int line = 0;

  /// The numbers of a row. Runs of tabs or blanks may only be there to align them.
  Words numbers_of(const TextLine& row, const std::string& file) const;
};

/// A header for each column of numbers, from the last two lines above them; none if those lines
/// hold none. Throws an InputError.
Words read_headers(TextLine before, TextLine last, const RowLayout& layout, const std::string& file,
                   Progress& progress);

} // namespace lenz::input::text_rows
