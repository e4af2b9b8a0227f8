#include "lenz/machining/lobes.h"

namespace lenz::machining {

const SiteLobes& Lobes::weakest(int speed) const {
  const auto depth = [&](const SiteLobes& site) {
    return site.limits[speed].value_or(Limit{std::numeric_limits<double>::infinity()}).depth;
  };
  return *std::min_element(sites.begin(), sites.end(), [&](const SiteLobes& a, const SiteLobes& b) {
    return depth(a) < depth(b);
  });
}

std::optional<Limit> Lobes::lowest(std::optional<Limit> otherwise) const {
  for (const SiteLobes& site : sites)
    for (const std::optional<Limit>& limit : site.limits)
      if (limit && (!otherwise || limit->depth < otherwise->depth))
        otherwise = limit;
  return otherwise;
}

std::optional<Recommendation> recommend(const Lobes& lobes, const model::StabilityRequest& request,
                                        const model::Tool& tool, const model::Cut& cut) {
  const std::vector<double>& speeds = request.spindle_speeds;
  std::vector<double> limits(speeds.size());
  for (int k = 0; k < count(speeds); ++k)
    limits[k] = lobes.weakest(k).limits[k].value_or(Limit{request.max_depth}).depth;

  Recommendation best;
  for (const double speed : speeds) {
    double limit = request.max_depth;
    for (int k = 0; k < count(speeds); ++k)
      if (std::abs(speeds[k] - speed) <= (request.speed_margin + 1e-9) * speed)
        limit = std::min(limit, limits[k]);
    if (const double depth = (1 - request.depth_margin) * limit;
        depth * speed > best.depth * best.spindle_speed)
      best = {speed, depth,
              depth * cut.radial_depth * cut.feed_per_tooth * tool.n_teeth() * speed / (2 * pi)};
  }
  return best.depth > 0 ? std::optional(best) : std::nullopt;
}

} // namespace lenz::machining
