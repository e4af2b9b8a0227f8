#pragma once

#include "lenz/core/algebra.h"
#include "lenz/core/error.h"
#include "lenz/core/units.h"
#include "text_file.h"

#include <optional>

namespace lenz::input {

/// Columns of numbers in a text file.
struct TextTable {
  std::string file;
  Matrix values;
  std::vector<int> lines;            ///< of each row
  std::vector<std::string> headers;  ///< of each column; empty text if there is none
  std::vector<std::string> trailing; ///< words after the numbers of the first row

  Location where(Index row = 0) const { return {file, lines[row]}; }
  /// A header less its unit, in lower case.
  std::string name(Index column) const;
  /// From a header such as "real [m/N]", "real (m/N)" or "f_Hz".
  std::optional<std::string> unit(Index column) const;
  /// A column in SI. Without a unit in its header, a number stands for `bare` of the SI unit.
  Vector column(Index column, const units::Quantity& quantity, double bare = 1) const;
  /// Throws if the headers from a column on name the axes in another order than x, y, z.
  void require_axes_in_order(Index first) const;
  /// Throws unless a column rises from row to row.
  void require_rising(Index column, const std::string& what) const;
};

/// Numbers are parted by commas, semicolons, tabs or spaces, and may have decimal commas unless
/// commas part them. Text above them is skipped, and its last line gives the headers. Throws an
/// InputError.
TextTable parse_table(const std::string& bytes, const std::string& file);

} // namespace lenz::input
