#include "study_files.h"

#include "lenz/core/algebra.h"
#include "lenz/output/csv.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

namespace lenz::study {
namespace {

constexpr int study_format = 1;

std::string cell_of(const Json& value) {
  if (value.is_number())
    return fmt::format("{:.12g}", value.get<double>());
  if (value.is_array())
    return fmt::format("[{:.12g}]", fmt::join(value.get<std::vector<double>>(), " "));
  if (value.is_string())
    return output::csv_cell(boost::replace_all_copy(value.get<std::string>(), "\n", " "));
  return value.is_null() ? "" : value.dump();
}

} // namespace

std::vector<std::string> keys_of(const model::StudyRequest& request) {
  std::vector<std::string> keys;
  keys.reserve(request.variables.size());
  for (const model::StudyRequest::Variable& variable : request.variables)
    keys.push_back(variable.keys.front());
  return keys;
}

Json units_of(const model::StudyRequest& request) {
  Json units = Json::array();
  for (const model::StudyRequest::Variable& variable : request.variables)
    units.push_back(variable.unit);
  return units;
}

Json json_of(const model::StudyRequest::Value& value) {
  return value.numbers.empty()       ? Json(value.setting)
         : value.numbers.size() == 1 ? Json(value.numbers[0])
                                     : Json(value.numbers);
}

std::string study_csv(const model::StudyRequest& request, const std::map<int, Row>& rows) {
  std::string text;
  for (const auto& names : {keys_of(request), request.outputs})
    for (const std::string& name : names)
      text += cell_of(name) + ',';
  text += "error,warnings\n";
  const model::Designs designs(request);
  for (const auto& [design, row] : rows) {
    for (const model::StudyRequest::Value& value : designs[design])
      text += cell_of(json_of(value)) + ',';
    for (int k = 0; k < count(request.outputs); ++k)
      text += (k < count(row.outputs) ? cell_of(row.outputs[k]) : "") + ',';
    text += fmt::format("{},{}\n", cell_of(row.error),
                        cell_of(fmt::to_string(fmt::join(row.warnings, " "))));
  }
  return text;
}

std::string study_json(const model::StudyRequest& request, const std::map<int, Row>& rows) {
  Json json{{"format", study_format},
            {"units", "SI, with frequencies in Hz"},
            {"keys", keys_of(request)},
            {"key_units", units_of(request)},
            {"outputs", request.outputs}};
  const model::Designs designs(request);
  for (const auto& [design, row] : rows) {
    Json values = Json::array();
    for (const model::StudyRequest::Value& value : designs[design])
      values.push_back(json_of(value));
    json["designs"].push_back({{"values", values},
                               {"outputs", row.error.empty() ? Json(row.outputs) : Json()},
                               {"error", row.error.empty() ? Json() : Json(row.error)},
                               {"warnings", row.warnings}});
  }
  return dumped(json, 1);
}

} // namespace lenz::study
