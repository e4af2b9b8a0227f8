#include "lenz/machining/stability/stability_limit.h"

#include <boost/math/tools/toms748_solve.hpp>

namespace lenz::machining {

std::optional<double> lowest_unstable_depth(const std::function<Eigen::Array2d(double)>& margins,
                                            const DepthSearch& search) {
  constexpr int max_retreats = 12; // each to half the depth
  constexpr double overshoot = 1.05;
  constexpr double least_step = 0.02; // of the depth
  double low = std::min(search.stable_depth, search.max_depth / 1.1);
  Eigen::Array2d at_low = margins(low);
  for (int retreats = 0; at_low[0] <= 0; ++retreats) {
    if (retreats == max_retreats)
      return 0;
    at_low = margins(low /= 2);
  }

  for (double step = 0.2 * low; low < search.max_depth;) {
    const double high = std::min(low + step, search.max_depth);
    const Eigen::Array2d at_high = margins(high);
    if (at_high[0] <= 0) {
      std::uintmax_t evaluations = 50;
      const auto [below, above] = boost::math::tools::toms748_solve(
          [&](double depth) { return margins(depth)[0]; }, low, high, at_low[0], at_high[0],
          [&](double a, double b) { return b - a <= search.tolerance * b; }, evaluations);
      return (below + above) / 2;
    }
    const Eigen::Array2d fall = (at_low - at_high) / (high - low);
    const double to_zero = (fall > 0).select(at_high / fall, search.max_ratio * high).minCoeff();
    step = std::clamp(overshoot * to_zero, least_step * high, (search.max_ratio - 1) * high);
    low = high;
    at_low = at_high;
  }
  return std::nullopt;
}

} // namespace lenz::machining
