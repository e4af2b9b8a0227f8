#include "lenz/output/csv.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <iterator>

namespace lenz::output {

std::string csv_cell(std::string text) {
  if (text.find_first_of("=+-@") == 0)
    text.insert(0, "'");
  if (text.find_first_of(",\"\r\n") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}

void Csv::add(const std::string& name, const std::string& unit, const Vector& values) {
  headers_.push_back(csv_cell(fmt::format("{} [{}]", name, unit)));
  columns_.push_back(values);
}

void Csv::add_xyz(const std::string& name, const std::string& unit, const Matrix& values) {
  for (int d = 0; d < 3; ++d)
    add(fmt::format("{}_{}", name, "xyz"[d]), unit, values.col(d));
}

void Csv::label_rows(const std::string& name, std::vector<std::string> labels) {
  headers_.insert(headers_.begin(), csv_cell(name));
  labels_ = std::move(labels);
}

std::string Csv::text() const {
  Index rows = 0;
  for (const Vector& column : columns_)
    rows = std::max(rows, column.size());
  std::string text = fmt::format("{}\n", fmt::join(headers_, ","));
  for (Index row = 0; row < rows; ++row) {
    if (!labels_.empty())
      text += csv_cell(labels_[row]) + ',';
    for (const Vector& column : columns_) {
      if (row < column.size() && !std::isnan(column[row]))
        fmt::format_to(std::back_inserter(text), "{:.9g}", column[row]);
      text += ',';
    }
    text.back() = '\n';
  }
  return text;
}

} // namespace lenz::output
