#include "stability_results.h"

#include "lenz/core/units.h"
#include "lenz/output/csv.h"

#include <fmt/format.h>

namespace lenz::output {
namespace {

using machining::SiteLobes;

const char* type_name(machining::Bifurcation type) {
  return std::array{"hopf", "flip", "fold"}.at(static_cast<int>(type));
}

/// Rounded, so that a speed comes back as the case gave it.
double in_rpm(double spindle_speed) {
  return std::round(1e9 * spindle_speed / units::rpm) / 1e9;
}

Json point_json(const model::StabilityRequest& request, const SiteLobes& site, int k) {
  const std::optional<machining::Limit>& limit = site.limits[k];
  Json json{{"spindle_speed_rpm", in_rpm(request.spindle_speeds[k])},
            {"critical_depth", limit ? Json(limit->depth) : Json()},
            {"chatter_frequency", limit ? Json(limit->frequency) : Json()},
            {"type", limit ? Json(type_name(limit->type)) : Json()}};
  if (site.multipliers.size() > 0)
    json["multiplier"] = site.multipliers[k];
  return json;
}

Json site_json(const model::StabilityRequest& request, const SiteLobes& site) {
  Json json{{"distance", site.distance},
            {"position", json_list(site.position)},
            {"coupled_modes", coupled_modes_json(site.modes)}};
  for (int k = 0; k < count(site.limits); ++k)
    json["points"].push_back(point_json(request, site, k));
  return json;
}

} // namespace

Json stability_json(const model::Case& model, const machining::Lobes& lobes) {
  const model::StabilityRequest& request = model.stability.value();
  const model::Cut& cut = model.cut.value();
  Json json{{"method", request.zero_order ? "zero_order" : "floquet"}, {"points", Json::array()}};
  for (int k = 0; k < count(request.spindle_speeds); ++k) {
    Json point = point_json(request, lobes.weakest(k), k);
    for (const SiteLobes& site : lobes.sites)
      if (site.multipliers.size() > 0)
        point["multiplier"] = std::max(point.value("multiplier", 0.0), site.multipliers[k]);
    if (cut.travels())
      point["distance"] = lobes.weakest(k).distance;
    json["points"].push_back(point);
  }
  json["chatter_free_depth"] =
      lobes.lowest(lobes.at_any_speed).value_or(machining::Limit{request.max_depth}).depth;
  if (const auto& lowest = lobes.at_any_speed; cut.boring) {
    json["minimum_depth"] = lowest ? Json(lowest->depth) : Json();
    json["minimum_depth_frequency"] = lowest ? Json(lowest->frequency) : Json();
  }
  if (const auto& best = lobes.recommended)
    json["recommended"] = {{"spindle_speed_rpm", in_rpm(best->spindle_speed)},
                           {"depth", best->depth},
                           {"removal_rate", cut.boring ? Json() : Json(best->removal_rate)}};
  for (int s = 0; cut.travels() && s < count(lobes.sites); ++s)
    json["path"].push_back(site_json(request, lobes.sites[s]));
  return json;
}

std::string lobes_table(const model::StabilityRequest& request, const machining::Lobes& lobes) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  const int n = count(request.spindle_speeds);
  Matrix columns(n, 3 + count(lobes.sites));
  std::vector<std::string> types;
  for (int k = 0; k < n; ++k) {
    const auto& found = lobes.weakest(k).limits[k];
    const machining::Limit limit = found.value_or(machining::Limit{none, none});
    columns.row(k).head<3>() << request.spindle_speeds[k] / units::rpm, limit.depth,
        limit.frequency;
    types.emplace_back(found ? type_name(limit.type) : "stable");
    for (int s = 0; s < count(lobes.sites); ++s)
      columns(k, 3 + s) = lobes.sites[s].limits[k].value_or(machining::Limit{none}).depth;
  }
  Csv csv;
  csv.add("spindle_speed", "rpm", columns.col(0));
  csv.add("critical_depth", "m", columns.col(1));
  csv.add("chatter_frequency", "Hz", columns.col(2));
  for (int s = 0; lobes.sites.size() > 1 && s < count(lobes.sites); ++s)
    csv.add(fmt::format("critical_depth_at_{:.4g}mm", 1000 * lobes.sites[s].distance), "m",
            columns.col(3 + s));
  csv.label_rows("type", types);
  return csv.text();
}

} // namespace lenz::output
