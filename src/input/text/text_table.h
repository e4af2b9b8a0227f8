#pragma once

#include "input/measurements/column_header.h"
#include "lenz/core/algebra.h"
#include "lenz/core/error.h"
#include "lenz/core/progress.h"
#include "lenz/core/units.h"
#include "text_file.h"

namespace lenz::input {

/// The columns of numbers in a text file. Empty columns and those of text are left out.
struct TextTable {
  std::string file;
  Matrix values;
  std::vector<int> lines;            ///< of each row
  std::vector<ColumnHeader> headers; ///< of each column; with empty text if there is none
  int header_line = 0;

  Location where(Index row = 0) const { return {file, lines[row]}; }
  Location where_headers() const { return {file, header_line}; }
  /// A column in SI. Without a unit in its header, a number stands for `bare` of the SI unit.
  Vector column(Index column, const units::Quantity& quantity, double bare = 1) const;
  /// Throws unless a column rises from row to row.
  void require_rising(Index column, const std::string& what) const;
};

/// Numbers are parted by commas, semicolons, tabs or spaces, and may have decimal commas unless
/// commas part them. Text above them is skipped, but for the rows of names and units that end it.
/// With `from_zero_hertz`, a first row of 0 and undefined values is skipped too. Throws an
/// InputError.
TextTable parse_table(const std::string& bytes, const std::string& file, Progress& progress,
                      bool from_zero_hertz = false);

} // namespace lenz::input
