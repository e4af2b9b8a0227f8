#include "cutting_steps.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

using machining::Limit;

machining::SiteLobes site_lobes(const PlaceSearch& search, double distance,
                                const PlaceSearch::Found& found) {
  const Pass& pass = search.pass();
  machining::SiteLobes site{
      distance, machining::ToolPath(pass.model().cut.value().path).at(distance).position,
      dynamics::coupled_modes(pass.system_at(distance, search.variant()))};
  Vector multipliers(count(found));
  for (int k = 0; k < count(found); ++k) {
    site.limits.push_back(found[k].limit);
    multipliers[k] = found[k].multiplier;
  }
  if (!multipliers.isZero(0))
    site.multipliers = multipliers;
  return site;
}

void add_errors(PlaceSearch& search, const Accuracy& accuracy, machining::Lobes& lobes) {
  const model::Case& model = search.pass().model();
  const std::vector<double>& speeds = model.stability.value().spindle_speeds;
  std::vector<int> reported = machining::reported_speeds(speeds, model.cut.value().spindle_speed);
  const std::optional<int> worst = lobes.worst_speed();
  if (worst && std::find(reported.begin(), reported.end(), *worst) == reported.end())
    reported.push_back(*worst);
  for (const int k : reported)
    if (machining::WeakestPlace& place = lobes.weakest[k]; place.limit)
      place.error_estimate = limit_error(search, accuracy, place.distance, speeds[k]);
  if (lobes.at_any_speed)
    lobes.error_estimate = limit_error(search, accuracy, 0, std::nullopt);
  else if (worst)
    lobes.error_estimate = lobes.weakest[*worst].error_estimate;
}

} // namespace

machining::Lobes solve_lobes(Pass& pass, const Variant& variant, const std::vector<double>& even,
                             const Results& results, Progress& progress) {
  const model::Cut& cut = pass.model().cut.value();
  const model::StabilityRequest& request = pass.model().stability.value();
  const PlaceSearch::Speeds speeds{request.spindle_speeds, request.max_depth};
  PlaceSearch search(pass, variant, request.zero_order);
  machining::Lobes lobes;
  const auto add_site = [&](double distance) {
    const PlaceSearch::Found found = search.at(distance, speeds, true);
    lobes.sites.push_back(site_lobes(search, distance, found));
    keep_weaker(lobes.weakest, found);
  };
  for (const double distance : even) {
    add_site(distance);
    progress.advance(count(lobes.sites) / (count(even) + 2.0));
  }
  if (cut.boring)
    lobes.at_any_speed = search.limit_at_any_speed();
  if (cut.travels()) {
    lobes.weakest = search.settled(speeds, lobes.weakest, even);
    search.add_multipliers(speeds, lobes.weakest);
    if (const std::optional<int> worst = lobes.worst_speed())
      if (const double distance = lobes.weakest[*worst].distance;
          std::find(even.begin(), even.end(), distance) == even.end())
        add_site(distance);
  }
  add_errors(search, results.accuracy, lobes);
  return lobes;
}

void warn_about_lobes(const Pass& pass, const Variant& variant, const machining::Lobes& lobes,
                      Progress& progress) {
  const model::Case& model = pass.model();
  const model::StabilityRequest& request = model.stability.value();
  if (model.cut.value().speed_variation)
    progress.warn(
        "the lobes are those of a constant speed; only the transient follows speed_variation.");
  double highest = 0;
  for (const machining::WeakestPlace& place : lobes.weakest)
    highest = std::max(highest, place.limit.value_or(Limit{}).frequency);
  const dynamics::System system = pass.system_at(0, variant);
  if (system.residual.size() > 0 && 2 * pi * highest > covered_band * system.highest_omega())
    progress.warn(
        fmt::format("the lobes have chatter at {:.4g} Hz, but the highest mode is at {:.4g} "
                    "Hz. Raise count in [modes].",
                    highest, system.highest_omega() / (2 * pi)));
  constexpr double notable_effect = 0.05;
  if (const double effect = pass.stock_effect(); model.transient && effect > notable_effect)
    progress.warn(fmt::format("the pass changes the frequencies by up to {:.2g}%. The lobes follow "
                              "that, but the transient keeps the modes of the uncut part.",
                              100 * effect));
  if (const double error = lobes.error_estimate.value_or(0);
      request.recommend && error > request.depth_margin)
    progress.warn(fmt::format("the estimated error of the chatter-free depth, {:.2g}%, is above "
                              "depth_margin. Tighten the tolerance.",
                              100 * error));
}

void compare_with_transient(const model::Case& model, const Response& response,
                            Progress& progress) {
  if (!response.lobes || !response.transient || !response.transient->verdict.chatter)
    return;
  const model::Cut& cut = model.cut.value();
  const std::vector<double>& speeds = model.stability.value().spindle_speeds;
  const auto own = std::find_if(speeds.begin(), speeds.end(), [&](double speed) {
    return std::abs(speed - cut.spindle_speed) < 1e-6 * speed;
  });
  if (own == speeds.end() || !cut.travels() || cut.speed_variation)
    return;
  if (const std::optional<Limit>& limit = response.lobes->weakest[own - speeds.begin()].limit;
      limit.value_or(Limit{model.stability.value().max_depth}).depth > cut.axial_depth)
    progress.warn("the simulated pass chatters, though the lobes allow its depth. They hold for "
                  "small motions only: a jolt or a large forced vibration can throw the teeth out "
                  "of the cut. Trust the lower of the two.");
}

} // namespace lenz::analysis
