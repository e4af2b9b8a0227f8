#include "sections.h"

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

Json point_json(double speed, const std::optional<machining::Limit>& limit) {
  return {{"spindle_speed_rpm", in_rpm(speed)},
          {"critical_depth", limit ? Json(limit->depth) : Json()},
          {"chatter_frequency", limit ? Json(limit->frequency) : Json()},
          {"type", limit ? Json(type_name(limit->type)) : Json()}};
}

Json site_json(const model::StabilityRequest& request, const SiteLobes& site) {
  Json json{{"distance", site.distance},
            {"position", json_list(site.position)},
            {"coupled_modes", coupled_modes_json(site.modes)}};
  for (int k = 0; k < count(site.limits); ++k) {
    Json point = point_json(request.spindle_speeds[k], site.limits[k]);
    if (site.multipliers.size() > 0)
      point["multiplier"] = site.multipliers[k];
    json["points"].push_back(point);
  }
  return json;
}

Json recommendation_json(const model::Cut& cut, const machining::Recommendation& best,
                         machining::Bound bound) {
  const auto& motion = best.motion;
  return {{"spindle_speed_rpm", in_rpm(best.spindle_speed)},
          {"depth", best.depth},
          {"removal_rate", cut.boring ? Json() : Json(best.removal_rate)},
          {"feed_rate", cut.boring ? Json() : Json(best.feed_rate)},
          {"vibration", motion ? Json(motion->vibration) : Json()},
          {"form_error", motion ? Json(motion->form_error()) : Json()},
          {"gap_closure", motion ? Json(motion->gap_closure) : Json()},
          {"simulated_share", best.simulated_share},
          {"limited_by", bound_name(bound)}};
}

} // namespace

const char* bound_name(machining::Bound bound) {
  return std::array{"max_depth", "material", "chatter", "vibration", "form_error", "gap"}.at(
      static_cast<int>(bound));
}

std::string why_no_cut(const model::StabilityRequest& request, machining::Bound bound) {
  const char* cause =
      std::array{
          "is within max_depth and its margin. Raise max_depth",
          "stays within the material. Check the height of the path",
          "is safe from chatter. Damp or support the part, take a narrower cut, or try other "
          "speeds",
          "vibrates little enough. Lower the feed, damp or support the part, or try other speeds",
          "keeps its form error within the limit. Lower the feed, or support the part",
          "keeps clear of the magnets and films. Widen their gaps, or lower the feed"}
          .at(static_cast<int>(bound));
  return fmt::format("At no listed speed is there a cut of {} or more that {}.",
                     units::millimetres(request.limits.min_depth), cause);
}

Json stability_json(const model::Case& model, const analysis::Response& response) {
  const model::StabilityRequest& request = model.stability.value();
  const model::Cut& cut = model.cut.value();
  const machining::Lobes& lobes = response.lobes.value();
  Json json{{"method", request.zero_order ? "zero_order" : "floquet"}, {"points", Json::array()}};
  for (int k = 0; k < count(request.spindle_speeds); ++k) {
    const machining::WeakestPlace& weakest = lobes.weakest[k];
    Json point = point_json(request.spindle_speeds[k], weakest.limit);
    if (lobes.sites.front().multipliers.size() > 0 || weakest.multiplier > 0)
      point["multiplier"] = weakest.multiplier;
    if (cut.travels())
      point["distance"] = weakest.distance;
    point["error_estimate"] = or_null(weakest.error_estimate);
    json["points"].push_back(point);
  }
  json["chatter_free_depth"] = lobes.lowest().value_or(machining::Limit{request.max_depth}).depth;
  json["error_estimate"] = or_null(lobes.error_estimate);
  if (const auto& lowest = lobes.at_any_speed; cut.boring) {
    json["minimum_depth"] = lowest ? Json(lowest->depth) : Json();
    json["minimum_depth_frequency"] = lowest ? Json(lowest->frequency) : Json();
  }
  const std::optional<machining::Advice>& advice = response.advice;
  json["recommended"] =
      advice && advice->cut ? recommendation_json(cut, *advice->cut, advice->bound) : Json();
  json["no_recommendation"] =
      advice && !advice->cut ? Json(why_no_cut(request, advice->bound)) : Json();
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
    const auto& found = lobes.weakest[k].limit;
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
