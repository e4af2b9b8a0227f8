#include "lenz/machining/stability/lobes.h"

namespace lenz::machining {

std::optional<int> Lobes::worst_speed() const {
  std::optional<int> worst;
  double lowest_depth = std::numeric_limits<double>::infinity();
  for (int k = 0; k < count(weakest); ++k)
    if (const std::optional<Limit>& limit = weakest[k].limit;
        limit && limit->depth < lowest_depth) {
      worst = k;
      lowest_depth = limit->depth;
    }
  return worst;
}

std::optional<Limit> Lobes::lowest() const {
  const std::optional<int> worst = worst_speed();
  const std::optional<Limit> listed = worst ? weakest[*worst].limit : std::nullopt;
  return at_any_speed && !(listed && listed->depth < at_any_speed->depth) ? at_any_speed : listed;
}

std::vector<int> reported_speeds(const std::vector<double>& speeds, double own_speed) {
  constexpr int few = 8;
  const auto nearest = std::min_element(speeds.begin(), speeds.end(), [&](double a, double b) {
    return std::abs(a - own_speed) < std::abs(b - own_speed);
  });
  std::vector<int> reported;
  for (int k = 0; k < count(speeds); ++k)
    if (count(speeds) <= few || (own_speed > 0 && speeds.begin() + k == nearest))
      reported.push_back(k);
  return reported;
}

} // namespace lenz::machining
