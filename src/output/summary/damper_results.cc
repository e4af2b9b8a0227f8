#include "sections.h"

#include "lenz/output/csv.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

double own_frequency(const model::Absorber& absorber) {
  return std::sqrt(absorber.stiffness / absorber.mass) / (2 * pi);
}

double own_damping_ratio(const model::Absorber& absorber) {
  return absorber.damping / (2 * std::sqrt(absorber.stiffness * absorber.mass));
}

/// The damping at rest, then the damping and the stiffness at its own frequency, of an absorber
/// whose host stands still: the means over its directions.
std::optional<Vec3> eddy_coefficients(const analysis::Results& results, int index) {
  if (!results.damping)
    return std::nullopt;
  const model::Absorber& absorber = results.settings.absorbers[index];
  const Range own = results.vibration.value().basis.absorber_coordinates(index);
  const model::Impedance& all = results.damping->on_modes;
  const model::Impedance Z =
      all.transformed(Matrix::Identity(all.size(), all.size()).middleCols(own.begin, own.size()));
  const double omega = 2 * pi * own_frequency(absorber);
  const Vec3 sums(Z.damping(0).trace(), Z.damping(omega).trace(), Z.stiffness(omega).trace());
  return sums[0] > 0 ? std::optional<Vec3>(absorber.mass * sums / own.size()) : std::nullopt;
}

Json damper_json(const model::Damper& damper, int index, const analysis::Results& results) {
  const dynamics::DamperSet& set = results.vibration.value().dampers;
  Json json{{"name", damper.name},
            {"kind", damper.kind},
            {"stiffness", damper.stiffness},
            {"damping", damper.damping}};
  if (damper.loss_factor > 0) {
    json["loss_factor"] = damper.loss_factor;
    json["static_stiffness"] = damper.stiffness * model::Relaxation(damper.loss_factor).at_rest;
  }
  if (const double force = results.settings.yield_forces[index]; damper.yield) {
    json["yield_force"] = force;
    json["equivalent_damping"] = damper.damping + set.equivalent_damping(index, force);
  }
  if (damper.loss_factor > 0 || damper.yield)
    json["frequency"] = set.omega(index) / (2 * pi);
  return json;
}

} // namespace

void add_dampers(Json& summary, const model::Case& model, const analysis::Results& results) {
  if (!results.vibration)
    return;
  for (int a = 0; a < count(model.absorbers); ++a) {
    const model::Absorber& absorber = results.settings.absorbers[a];
    Json json{{"name", absorber.name},
              {"mass", absorber.mass},
              {"stiffness", absorber.stiffness},
              {"damping", absorber.damping},
              {"frequency", own_frequency(absorber)},
              {"damping_ratio", own_damping_ratio(absorber)}};
    if (const auto eddy = eddy_coefficients(results, a)) {
      json["eddy_damping_at_rest"] = (*eddy)[0];
      json["eddy_damping"] = (*eddy)[1];
      json["eddy_stiffness"] = (*eddy)[2];
    }
    summary["absorbers"].push_back(json);
  }
  for (int d = 0; d < count(model.dampers); ++d)
    summary["dampers"].push_back(damper_json(model.dampers[d], d, results));
  if (const auto& tuning = results.tuning) {
    summary["tuning"] = {{"depth", tuning->depth},
                         {"depth_as_given", tuning->depth_as_given},
                         {"map", Json::array()}};
    for (const analysis::Tuning::Point& point : tuning->map)
      summary["tuning"]["map"].push_back(
          {{"stiffness_factor", point.stiffness_factor},
           {"damping_factor", point.damping_factor},
           {"depth", point.depth},
           {"depth_without_eddy_currents", or_null(point.without_eddy_currents)}});
  }
  if (const auto& search = results.current_search) {
    summary["mr"]["least_current"] = or_null(search->least);
    for (const auto& [current, depth] : search->limits)
      summary["mr"]["limits"].push_back({{"current", current}, {"critical_depth", or_null(depth)}});
  }
}

void write_damper_tables(const ResultFolder& folder, const analysis::Results& results) {
  if (const auto& tuning = results.tuning; tuning && !tuning->map.empty()) {
    using Point = analysis::Tuning::Point;
    Csv csv;
    csv.add("stiffness_factor", "1", column(tuning->map, &Point::stiffness_factor));
    csv.add("damping_factor", "1", column(tuning->map, &Point::damping_factor));
    csv.add("critical_depth", "m", column(tuning->map, &Point::depth));
    if (results.damping)
      csv.add("critical_depth_without_eddy_currents", "m",
              column(tuning->map, &Point::without_eddy_currents));
    folder.write("detuning.csv", csv.text());
  }
  if (const auto& search = results.current_search) {
    using Point = analysis::CurrentSearch::Point;
    Csv csv;
    csv.add("current", "A", column(search->limits, &Point::current));
    csv.add("critical_depth", "m", column(search->limits, &Point::depth));
    folder.write("mr_limits.csv", csv.text());
  }
}

std::vector<std::pair<std::string, std::string>> damper_rows(const model::Case& model,
                                                             const analysis::Results& results) {
  std::vector<std::pair<std::string, std::string>> rows;
  for (int a = 0; a < count(results.settings.absorbers); ++a)
    if (const auto eddy = eddy_coefficients(results, a)) {
      const model::Absorber& absorber = results.settings.absorbers[a];
      rows.emplace_back("Eddy currents on " + absorber.name, "");
      rows.emplace_back("damping at 0 Hz [N s/m]", fmt::format("{:.4g}", (*eddy)[0]));
      rows.emplace_back(fmt::format("at {:.4g} Hz [N s/m, N/m]", own_frequency(absorber)),
                        fmt::format("{:.4g}, {:.4g}", (*eddy)[1], (*eddy)[2]));
    }
  if (const auto& tuning = results.tuning) {
    rows.emplace_back(model.tuning.value().stiffness || model.tuning.value().damping
                          ? "Tuning"
                          : "Tuning, as given",
                      "");
    for (const int a : model.tuning.value().absorbers) {
      const model::Absorber& absorber = results.settings.absorbers[a];
      rows.emplace_back(absorber.name + " [N/m, N s/m]",
                        fmt::format("{:.4g}, {:.4g}", absorber.stiffness, absorber.damping));
      rows.emplace_back(absorber.name + " by itself",
                        fmt::format("{:.5g} Hz {:7.3f}%", own_frequency(absorber),
                                    100 * own_damping_ratio(absorber)));
    }
    rows.emplace_back(
        "depth as given, and tuned [mm]",
        fmt::format("{:.3g}, {:.3g}", 1000 * tuning->depth_as_given, 1000 * tuning->depth));
  }
  if (const auto& search = results.current_search) {
    rows.emplace_back("Chatter-free depth against current [mm]", "");
    for (int k = 0; k < count(search->limits); k += 4) {
      const auto& [current, depth] = search->limits[k];
      rows.emplace_back(fmt::format("at {:.3g} A", current),
                        depth ? fmt::format("{:.3g}", 1000 * *depth) : "above max_depth");
    }
    rows.emplace_back("least current for this cut [A]",
                      search->least ? fmt::format("{:.3g}", *search->least) : "none is enough");
  }
  return rows;
}

std::string describe_dampers(const model::Case& model) {
  std::string text;
  for (const model::Absorber& absorber : model.absorbers)
    text +=
        fmt::format("absorber \"{}\": {:.4g} kg, {:.5g} Hz, damping ratio {:.3g}\n", absorber.name,
                    absorber.mass, own_frequency(absorber), own_damping_ratio(absorber));
  for (const model::Damper& damper : model.dampers)
    text += fmt::format(
        "{} \"{}\": {:.4g} N/m, {:.4g} N s/m{}\n", damper.kind, damper.name, damper.stiffness,
        damper.damping,
        damper.loss_factor > 0 ? fmt::format(", loss factor {:.3g}", damper.loss_factor) : "");
  return text;
}

} // namespace lenz::output
