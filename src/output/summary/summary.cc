#include "lenz/output/summary.h"

#include "lenz/core/version.h"
#include "lenz/dynamics/tracked_modes.h"
#include "output/exports/exports.h"
#include "sections.h"

namespace lenz::output {
namespace {

constexpr int summary_format = 1;

Json field_json(const model::Case& model, const analysis::Results& results) {
  Json json{{"unknowns", results.fields.n_unknowns},
            {"error_estimate", results.fields.error_estimate},
            {"forces", Json::array()}};
  for (const magnetics::StaticForce& body : results.static_forces)
    json["forces"].push_back({{"name", body.name},
                              {"kind", body.magnet ? "magnet" : "yoke"},
                              {"force", json_list(body.force)}});
  for (int p = 0; model.field && p < count(model.field->points); ++p)
    json["points"].push_back({{"position", json_list(model.field->points[p])},
                              {"B", json_list(results.flux_density[p])}});
  return json;
}

Json modes_json(const analysis::Vibration& vibration, const analysis::Results& results) {
  const std::optional<analysis::Damping>& damping = results.damping;
  Json modes = Json::array();
  for (const int i : vibration.system.real_modes()) {
    const double omega = vibration.system.omega[i];
    const std::optional<int>& tracked = results.responses.front().tracked_modes[modes.size()];
    modes.push_back({{"frequency", omega / (2 * pi)},
                     {"damping_ratio", vibration.system.damping_ratios[i]},
                     {"measured", i >= vibration.basis.n_computed()},
                     {"coupled_mode", tracked ? Json(*tracked) : Json()}});
    if (!damping)
      continue;
    modes.back()["eddy_damping_ratio"] =
        omega > 0 ? Json(damping->on_modes.damping_ratio(i, omega)) : Json();
    modes.back()["eddy_damping_error"] = or_null(results.accuracy.added_damping[i]);
  }
  return modes;
}

/// The modes by the damping ratio that they gain, or the shifts of rigid parts by their damping.
std::vector<std::string> most_damped(const model::Case& model, const analysis::Results& results) {
  const analysis::Damping& damping = results.damping.value();
  std::vector<std::string> names;
  if (!model.structure.all_rigid()) {
    for (const auto& added :
         dynamics::most_damped(results.vibration.value().system, damping.on_modes))
      names.push_back(damping.names.at(added.mode));
    return names;
  }
  const Vector at_rest = damping.reported().damping(0).diagonal();
  std::multimap<double, std::string, std::greater<>> ranked;
  for (int k = 0; k < count(damping.names); ++k)
    if (k % 6 < 3)
      ranked.emplace(at_rest[k], damping.names[k]);
  for (const auto& entry : ranked)
    names.push_back(entry.second);
  return names;
}

Json damping_json(const model::Case& model, const analysis::Results& results) {
  const analysis::Damping& damping = results.damping.value();
  const model::Impedance Z = damping.reported();
  Json json{{"coordinates", damping.names},
            {"most_damped", most_damped(model, results)},
            {"matrix", json_rows(Z.damping(0))},
            {"error_estimate", damping.error_estimate},
            {"unknowns", damping.eddy.n_unknowns},
            {"states", Z.order()},
            {"sweep", Json::array()}};
  for (const double frequency : model.sweep_frequencies())
    json["sweep"].push_back(sweep_point_json(Z, frequency));
  return json;
}

Json roughness_json(const std::optional<machining::Roughness>& roughness) {
  if (!roughness)
    return {};
  return {{"Ra", roughness->Ra()},
          {"Rz", roughness->Rz()},
          {"largest_Ra", roughness->along.col(1).maxCoeff()},
          {"location_error", roughness->location_error()},
          {"sampling_length", roughness->sampling_length}};
}

Json transient_json(const analysis::Transient& transient) {
  const machining::Verdict& verdict = transient.verdict;
  return {{"chatter", verdict.chatter},
          {"type", verdict.type()},
          {"chatter_fraction", verdict.chatter_fraction},
          {"chatter_frequency", or_null(verdict.chatter_frequency)},
          {"mean_force", json_list(verdict.mean_force)},
          {"peak_force", json_list(verdict.peak_force)},
          {"rms_vibration", json_list(verdict.rms_vibration)},
          {"peak_displacement", json_list(verdict.peak_displacement)},
          {"floor", roughness_json(transient.floor)},
          {"wall", roughness_json(transient.wall)},
          {"revolutions", transient.record.revolutions()},
          {"steps_per_revolution", transient.record.steps_per_revolution}};
}

/// Whatever is unbounded, as at an undamped mode, is null.
Json frf_json(const std::string& name, const dynamics::FrequencyResponse& frf) {
  const auto finite = [](double value) { return std::isfinite(value) ? Json(value) : Json(); };
  return {{"name", name},
          {"static_compliance", frf.static_compliance},
          {"peak_compliance", finite(frf.peak_compliance)},
          {"peak_frequency", frf.peak_frequency},
          {"static_stiffness", finite(1 / frf.static_compliance)},
          {"dynamic_stiffness", finite(1 / frf.peak_compliance)},
          {"Q", finite(frf.peak_compliance / std::abs(frf.static_compliance))},
          {"lowest_real", finite(frf.lowest_real)},
          {"lowest_real_frequency", frf.lowest_real_frequency}};
}

void add_response(Json& json, const model::Case& model, const analysis::Response& response) {
  json["coupled_modes"] = coupled_modes_json(response.modes);
  for (int k = 0; k < count(response.frfs); ++k)
    json["frf"].push_back(frf_json(model.frfs[k].name, response.frfs[k]));
  const std::vector<model::FrfRequest> tips = model.bar_tips();
  for (int k = 0; k < count(tips); ++k)
    if (response.bar_tips[k].frequencies.size() > 0)
      json["bars"].push_back(frf_json(tips[k].name, response.bar_tips[k]));
  for (int k = 0; k < count(response.taps); ++k) {
    const dynamics::TapResponse& tap = response.taps[k];
    json["tap"].push_back({{"name", model.taps[k].name},
                           {"frequency", tap.frequency},
                           {"logarithmic_decrement", or_null(tap.logarithmic_decrement)},
                           {"peak_displacement", tap.displacement.cwiseAbs().maxCoeff()}});
  }
  if (response.lobes)
    json["stability"] = stability_json(model, response);
  if (response.transient)
    json["transient"] = transient_json(*response.transient);
}

Json accuracy_json(const analysis::Results& results) {
  const analysis::Accuracy& accuracy = results.accuracy;
  return {{"frequencies", or_null(accuracy.frequencies)},
          {"added_damping", or_null(results.error_of_largest_gain())},
          {"depth", or_null(accuracy.depth)},
          {"without_estimate", accuracy.without_estimate}};
}

Json run_json(const RunFacts& facts) {
  Json json{{"version", version}, {"ranks", facts.ranks}, {"peak_memory", facts.peak_memory}};
  for (const Terminal::Stage& stage : facts.stages)
    json["stages"].push_back({{"name", stage.name}, {"time", stage.seconds}});
  return json;
}

void require_finite(const Json& json, const std::string& path) {
  if (json.is_number_float() && !std::isfinite(json.get<double>()))
    throw RunError("the result" + path +
                   " is not a finite number.\nCheck the case for extreme "
                   "values; no results were written.");
  if (json.is_structured())
    for (const auto& item : json.items())
      require_finite(item.value(), path + (path.empty() ? " " : ".") + item.key());
}

} // namespace

Json findings_of(const model::Case& model, const analysis::Results& results) {
  Json json;
  if (!model.measurements.empty())
    json["measured"] = measurements_json(model);
  if (!model.sources.magnets.empty())
    json["magnet_mass"] = or_null(model.sources.magnet_mass());
  if (results.fields.steady)
    json["field"] = field_json(model, results);
  if (const auto& vibration = results.vibration) {
    json["modes"] = modes_json(*vibration, results);
    json["structure"] = {{"unknowns", vibration->modes.n_unknowns},
                         {"error_estimate", or_null(vibration->modes.error_estimate)},
                         {"residual_modes", vibration->system.residual.size()}};
  }
  for (int p = 0; model.statics && p < count(model.statics->points); ++p)
    json["static"]["points"].push_back(
        {{"position", json_list(model.statics->points[p].position)},
         {"displacement", json_list(results.static_deflections[p])}});
  if (results.damping)
    json["damping"] = damping_json(model, results);
  if (const auto& equivalent = results.equivalent)
    json["dashpot"] = equivalent_json(model.exports.value().dashpot.value(), *equivalent);
  add_dampers(json, model, results);
  for (int v = 0; v < count(results.responses); ++v)
    add_response(v == 0 ? json : json["without_dampers"], model, results.responses[v]);
  if (results.induced)
    json["induced"] = induced_json(*results.induced);
  json["accuracy"] = accuracy_json(results);
  return json;
}

std::string summary(const model::Case& model, const Json& findings, const RunFacts& facts) {
  Json json{{"format", summary_format},
            {"title", model.title},
            {"tolerance", model.tolerance},
            {"warnings", facts.warnings}};
  json.update(findings);
  json["run"] = run_json(facts);
  require_finite(json, "");
  return dumped(json, 1);
}

} // namespace lenz::output
