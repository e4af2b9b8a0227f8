#pragma once

#include "lenz/core/algebra.h"

#include <optional>
#include <string>

namespace lenz::output {

/// Text that is quoted where needed, and kept from being read as a formula by a spreadsheet.
std::string csv_cell(std::string text);

/// One member of each row; NaN where it is none.
template <typename Rows, typename Member>
Vector column(const Rows& rows, Member member) {
  return Vector::NullaryExpr(count(rows), [&](Index k) {
    return std::optional<double>(rows[k].*member)
        .value_or(std::numeric_limits<double>::quiet_NaN());
  });
}

/// Builds a CSV file column by column. A header reads "name [unit]".
class Csv {
public:
  void add(const std::string& name, const std::string& unit, const Vector& values);
  /// Three columns, whose names are `name` with _x, _y and _z.
  void add_xyz(const std::string& name, const std::string& unit, const Matrix& values);
  /// A first column of text.
  void label_rows(const std::string& name, std::vector<std::string> labels);

  /// Short columns end in empty cells, and a NaN is one too.
  std::string text() const;

private:
  std::vector<std::string> headers_;
  std::vector<std::string> labels_;
  std::vector<Vector> columns_;
};

} // namespace lenz::output
