#include "lenz/model/study.h"

#include "lenz/core/algebra.h"

#include <fmt/format.h>

#include <random>

namespace lenz::model {

StudyRequest::Value StudyRequest::Variable::value_of(double number) const {
  if (whole)
    return {fmt::format("{:.0f}", std::round(number)), {std::round(number)}};
  return {unit.empty() ? fmt::format("{}", number) : fmt::format("\"{} {}\"", number, unit),
          {number}};
}

// The standard fixes the engine's numbers, but not those of its distributions or its shuffle.
Designs::Designs(StudyRequest request) : request_(std::move(request)) {
  if (request_.method != StudyRequest::Method::latin_hypercube)
    return;
  std::mt19937 engine(request_.seed);
  const int n = request_.n_designs;
  shares_.resize(request_.variables.size());
  for (std::vector<double>& shares : shares_)
    for (int k = 0; k < n; ++k) {
      shares.push_back((k + (static_cast<double>(engine()) + 0.5) / 4294967296.0) / n);
      std::swap(shares.back(), shares[engine() % shares.size()]);
    }
}

std::vector<StudyRequest::Value> Designs::operator[](int design) const {
  std::vector<StudyRequest::Value> values(request_.variables.size());
  for (int v = count(values) - 1, rest = design; v >= 0; --v) {
    const StudyRequest::Variable& variable = request_.variables[v];
    const int n = count(variable.values);
    if (const auto& range = variable.range) {
      const double slack = variable.whole ? 0.5 : 0;
      values[v] = variable.value_of((*range)[0] - slack +
                                    shares_[v][design] * ((*range)[1] - (*range)[0] + 2 * slack));
    } else if (!shares_.empty()) {
      values[v] = variable.values[static_cast<int>(shares_[v][design] * n)];
    } else {
      values[v] = variable.values[rest % n];
      rest /= request_.method == StudyRequest::Method::grid ? n : 1;
    }
  }
  return values;
}

std::vector<std::string> StudyRequest::settings(const std::vector<Value>& values) const {
  std::vector<std::string> all;
  for (int v = 0; v < count(values); ++v)
    for (const std::string& key : variables[v].keys)
      all.push_back(key + "=" + values[v].setting);
  return all;
}

} // namespace lenz::model
