#include "lenz/output/write_results.h"
#include "optimiser.h"
#include "study/study_files.h"

#include <fmt/format.h>

namespace lenz::study {
namespace {

using model::OptimisationRequest;

/// Runs designs near one, as separate runs of its case would.
class Checks {
public:
  Checks(const Source& source, const input::LoadedCase& design, const Communicator& comm,
         Progress& progress)
      : runner_(source, design, design.model.optimisation.value().space, comm), comm_(comm),
        progress_(progress) {}

  /// Null if it fails.
  Json objective(const std::vector<std::string>& settings, const std::string& occasion) {
    const Row row = runner_.run(0, settings);
    if (!row.error.empty())
      progress_.warn(fmt::format("{} failed: {}", occasion, row.error));
    for (const std::string& warning : row.warnings)
      progress_.warn(fmt::format("in {}: {}", occasion, warning));
    return or_null(objective_of(row, comm_));
  }

private:
  DesignRunner runner_;
  Communicator comm_;
  Progress& progress_;
};

Json sensitivity(const OptimisationRequest& request, const Values& best, Checks& checks) {
  Json all = Json::array();
  for (int v = 0; v < count(best); ++v)
    for (const double change : request.space.variables[v].plus_minus) {
      const model::StudyRequest::Variable& variable = request.space.variables[v];
      Json entry{{"key", variable.keys.front()}, {"change", change}};
      for (const double sign : {-1.0, 1.0}) {
        Values values = best;
        values[v] = variable.value_of(best[v].numbers.front() + sign * change);
        entry[sign < 0 ? "below" : "above"] = checks.objective(
            request.space.settings(values),
            fmt::format("the best design with {} = {}", variable.keys.front(), values[v].setting));
      }
      all.push_back(entry);
    }
  return all;
}

/// Confirms a design, and writes it as a case.
Json report(const CaseFile& file, const Trial& best, const std::string& name,
            const output::ResultFolder& results, Progress& progress) {
  const OptimisationRequest& request = file.loaded.model.optimisation.value();
  const Communicator& comm = results.comm();
  std::vector<std::string> settings = request.space.settings(best.values);
  const input::LoadedCase design =
      DesignRunner(file.source, file.loaded, request.space, comm).read(settings);
  comm.on_root([&] { results.write(name, design.single_run); });

  Checks checks(file.source, design, comm, progress);
  const double tolerance = std::max(1e-6, design.model.tolerance / 3);
  const double value = best.objective.value();
  Json json{{"case", name},
            {"magnet_mass", or_null(best.magnet_mass)},
            {"value", value},
            {"sensitivity", sensitivity(request, best.values, checks)},
            {"confirmed_tolerance", tolerance}};
  settings.push_back(fmt::format("tolerance={}", tolerance));
  const Json confirmed = json["confirmed"] = checks.objective(settings, "the best design");
  if (confirmed.is_number() &&
      std::abs(confirmed.get<double>() - value) > 2 * design.model.tolerance * std::abs(value))
    progress.warn(fmt::format("the best design gives {:.4g}, but {:.4g} at a tighter tolerance. "
                              "Search again with a lower tolerance.",
                              value, confirmed.get<double>()));
  for (int v = 0; v < count(best.values); ++v)
    json["values"][request.space.variables[v].keys.front()] = json_of(best.values[v]);
  return json;
}

/// The table of a study that lists these designs.
std::string table_of(model::StudyRequest space, const std::vector<Trial>& trials) {
  space.method = model::StudyRequest::Method::list;
  space.outputs.emplace_back("magnet_mass");
  for (model::StudyRequest::Variable& variable : space.variables)
    variable = {variable.keys};
  std::map<int, Row> rows;
  for (int k = 0; k < count(trials); ++k) {
    const Trial& trial = trials[k];
    for (int v = 0; v < count(trial.values); ++v)
      space.variables[v].values.push_back(trial.values[v]);
    rows[k] = trial.row;
    rows[k].outputs.resize(1);
    rows[k].outputs.push_back(or_null(trial.magnet_mass));
  }
  return study_csv(space, rows);
}

std::string closing_lines(const Json& json) {
  const auto figure = [](const Json& value) {
    return value.is_number() ? fmt::format("{:.5g}", value.get<double>()) : value.dump();
  };
  std::string text = fmt::format("\n{}, in SI, after {} designs\n  as given: {}\n",
                                 json["objective"].get<std::string>(), json["designs"].dump(),
                                 figure(json["as_given"]["value"]));
  for (const Json& optimum : json["optima"]) {
    text +=
        fmt::format("  {}: {}, and {} at a tighter tolerance\n", optimum["case"].get<std::string>(),
                    figure(optimum["value"]), figure(optimum["confirmed"]));
    for (const auto& item : optimum["values"].items())
      text += fmt::format("    {} = {}\n", item.key(), figure(item.value()));
  }
  return text;
}

} // namespace

std::string run_optimisation(const CaseFile& file, const RunOptions& options,
                             const Communicator& comm, output::Terminal& terminal) {
  const OptimisationRequest& request = file.loaded.model.optimisation.value();
  terminal.stage("search");
  Journal journal(file, options, comm);
  std::vector<std::optional<double>> limits(request.max_magnet_masses.begin(),
                                            request.max_magnet_masses.end());
  if (limits.empty())
    limits.emplace_back();
  Optimiser optimiser(file, journal, comm, terminal);
  std::vector<Trial> optima;
  optima.reserve(limits.size());
  for (const std::optional<double>& limit : limits)
    optima.push_back(optimiser.best_within(limit));

  terminal.stage("confirmation");
  const output::ResultFolder results(options.folder, comm);
  const std::optional<double> mass = file.loaded.model.sources.magnet_mass();
  const Json as_given =
      Checks(file.source, file.loaded, comm, terminal).objective({}, "the case as given");
  Json json{{"objective", request.space.outputs.front()},
            {"keys", keys_of(request.space)},
            {"key_units", units_of(request.space)},
            {"designs", optimiser.trials().size()},
            {"resumed", optimiser.n_resumed()},
            {"as_given", {{"magnet_mass", or_null(mass)}, {"value", as_given}}}};
  for (int k = 0; k < count(optima); ++k) {
    const std::string name =
        optima.size() == 1 ? "best_case.toml" : fmt::format("best_case_{}.toml", k + 1);
    json["optima"].push_back(report(file, optima[k], name, results, terminal));
  }
  terminal.stage("output");
  comm.on_root([&] {
    results.write("designs.csv", table_of(request.space, optimiser.trials()));
    results.write("optima.csv", table_of(request.space, optima));
  });
  output::write_summary(results, file.loaded.model, file.loaded.resolved, {{"optimise", json}},
                        terminal);
  comm.on_root([&] { journal.remove(); });
  return closing_lines(json);
}

} // namespace lenz::study
