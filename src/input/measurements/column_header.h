#pragma once

#include <string>
#include <vector>

namespace lenz::input {

/// What stands above a column: "real [m/N]", "Re(H) (m/N)", "f_Hz", "B/T", "x in mm", "Force N".
struct ColumnHeader {
  explicit ColumnHeader(std::string header);

  std::string text;
  std::vector<std::string> words; ///< of its name, in lower case: "ImagPart 2" has three
  std::string unit;               ///< empty if it has none
  /// Whether brackets or an underscore set the unit off. If not, it may be a part of the name.
  bool marked = false;

  /// Whether one of its words is among some names. One that ends in * stands for all that begin so.
  bool has_word(const std::vector<std::string>& names) const;
};

bool is_among(const std::string& word, const std::vector<std::string>& names);

} // namespace lenz::input
