#include "lenz/core/dotted_path.h"
#include "lenz/core/limits.h"
#include "readers.h"

#include <fmt/format.h>

#include <set>

namespace lenz::input {
namespace {

using model::StudyRequest;
using Kind = Key::Kind;

/// What a path leads to.
struct Target {
  Kind kind;
  const units::Quantity* quantity;

  bool operator==(const Target& other) const {
    return kind == other.kind && quantity == other.quantity;
  }
};

Target target_of(const Table& entry, const std::string& key, const std::string& path) {
  const std::vector<std::string> words = words_of(path);
  if (words.front() == "study" || words.front() == "optimise" || words.front() == "placement_map" ||
      words.front() == "length_unit" || words.front() == "format")
    entry.fail(key, fmt::format("a study cannot vary \"{}\".", words.front()));
  const Section* section = &case_schema();
  for (int k = 0; k < count(words); ++k) {
    const Key* found = section->find(words[k]);
    if (found == nullptr)
      entry.fail(key, fmt::format("in \"{}\", the key \"{}\" is unknown.\n{}", path, words[k],
                                  suggestion(words[k], names_of(section->keys))));
    const int n_left = count(words) - 1 - k;
    if (found->section != nullptr && n_left > 0) {
      section = found->section;
      k += found->kind == Kind::tables ? 1 : 0;
      continue;
    }
    const bool lists =
        found->kind == Kind::vectors || found->kind == Kind::pairs || found->kind == Kind::profile;
    if (found->kind == Kind::vectors && n_left == 1)
      return {Kind::vector, found->quantity};
    if (found->kind == Kind::pairs && n_left == 2 && words.back() == "1")
      return {Kind::number, found->second_quantity};
    if (found->kind == Kind::profile && n_left == 2 && words.back() == "0")
      return {Kind::number, &units::length};
    if (n_left == (lists ? 2 : 1) && found->kind != Kind::names)
      return {Kind::number, words.back() == "count" ? &units::ratio : found->quantity};
    if (n_left == 0 && found->kind != Kind::table && found->kind != Kind::tables &&
        found->kind != Kind::series)
      return {found->kind == Kind::profile || found->kind == Kind::by_name ? Kind::number
                                                                           : found->kind,
              found->quantity};
    break;
  }
  entry.fail(
      key, fmt::format("\"{}\" is no single value or vector.\nAdd the key or the index within it.",
                       path));
}

void read_values(const Table& entry, const Target& target, StudyRequest::Variable& variable) {
  if (target.kind == Kind::number || target.kind == Kind::integer) {
    for (const double number : entry.series("values")) {
      if (variable.whole && std::abs(number - std::round(number)) > 1e-9)
        entry.fail("values", fmt::format("\"{}\" takes whole numbers, not {:g}.",
                                         variable.keys.front(), number));
      variable.values.push_back(variable.value_of(number));
    }
  } else if (target.kind == Kind::vector || target.kind == Kind::direction) {
    for (const Vec3& v : entry.vectors("values"))
      variable.values.push_back(
          {fmt::format("[{}, {}, {}]", variable.value_of(v[0]).setting,
                       variable.value_of(v[1]).setting, variable.value_of(v[2]).setting),
           {v[0], v[1], v[2]}});
  } else {
    for (const std::string& word : entry.words("values"))
      variable.values.push_back({word, {}});
  }
  if (variable.values.empty())
    entry.fail("values", "\"values\" is empty.");
}

StudyRequest::Variable read_variable(const Table& entry, bool sampled, const SettingCheck& check) {
  StudyRequest::Variable variable{{entry.text("key")}};
  const Target target = target_of(entry, "key", variable.keys.front());
  for (const std::string& other :
       entry.has("also") ? entry.names("also") : std::vector<std::string>()) {
    if (!(target_of(entry, "also", other) == target))
      entry.fail("also", fmt::format("\"{}\" takes another kind of value than \"{}\".", other,
                                     variable.keys.front()));
    variable.keys.push_back(other);
  }
  variable.unit = target.quantity->si_unit;
  variable.whole = target.kind == Kind::integer;
  entry.assume_quantity(*target.quantity);
  if (sampled && entry.one_of({"values", "range"}) == "range") {
    const std::vector<double> ends = entry.series("range");
    if (ends.size() != 2 || ends[0] >= ends[1] || !(variable.whole || target.kind == Kind::number))
      entry.fail("range", "\"range\" must be [lowest, highest], of a key that takes a number.");
    variable.range = {ends[0], ends[1]};
  } else {
    read_values(entry, target, variable);
  }
  if (entry.has("plus_minus")) {
    if (target.kind != Kind::number)
      entry.fail("plus_minus", "\"plus_minus\" needs a key that takes a number.");
    if (target.quantity == &units::temperature)
      entry.assume_quantity(units::temperature_change);
    variable.plus_minus = entry.series("plus_minus", Bounds::positive());
  }
  for (const std::string& key : variable.keys)
    try {
      check(key + "=0");
    } catch (const InputError& error) {
      const std::string message = error.what();
      entry.fail("key", fmt::format("in \"{}\",{}", key, message.substr(message.find("=0:") + 3)));
    }
  return variable;
}

} // namespace

std::vector<StudyRequest::Variable> read_variables(const Table& table, bool ranges,
                                                   const SettingCheck& check) {
  std::vector<StudyRequest::Variable> variables;
  std::set<std::string> keys;
  for (const Table& entry : table.tables("vary"))
    for (const std::string& key : variables.emplace_back(read_variable(entry, ranges, check)).keys)
      if (!keys.insert(key).second)
        entry.fail("key", fmt::format("\"{}\" is varied twice.", key));
  return variables;
}

StudyRequest read_study(const Table& table, const SettingCheck& check) {
  StudyRequest study;
  const std::string method = table.text("method");
  study.method = method == "grid"   ? StudyRequest::Method::grid
                 : method == "list" ? StudyRequest::Method::list
                                    : StudyRequest::Method::latin_hypercube;
  const bool sampled = study.method == StudyRequest::Method::latin_hypercube;
  study.outputs = table.non_empty("outputs", table.names("outputs"));
  study.outputs_where = table.where("outputs");
  study.ranks_per_design = table.integer("ranks_per_design", 1, 1'000'000);

  study.variables = read_variables(table, sampled, check);
  double n_designs = 1;
  for (int v = 0; v < count(study.variables); ++v) {
    const int n = count(study.variables[v].values);
    if (method == "list" && n != count(study.variables.front().values))
      table.tables("vary")[v].fail("values",
                                   fmt::format("this list has {} values, but the first one has {}.",
                                               n, study.variables.front().values.size()));
    n_designs = method == "grid" ? n_designs * n : n;
  }
  if (study.variables.empty())
    table.fail("", "[study] needs a [[study.vary]].");
  if (sampled) {
    n_designs = table.integer("samples", 1, limits::series);
    study.seed = table.integer("seed", 0, std::numeric_limits<int>::max());
  }
  if (n_designs > limits::series)
    table.fail("", fmt::format("the study has {:g} designs, above the limit of {}.", n_designs,
                               limits::series));
  study.n_designs = static_cast<int>(n_designs);
  return study;
}

} // namespace lenz::input
