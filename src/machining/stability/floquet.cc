#include "lenz/machining/stability/floquet.h"

#include "lenz/core/arnoldi.h"
#include "lenz/machining/stability/monodromy.h"

namespace lenz::machining {
namespace {

/// The slack of Arnoldi's method in a search for the limit.
constexpr double search_slack = 0.003;

DominantEigenvalues spectrum_of(const Monodromy& map, double slack) {
  return dominant_eigenvalues(
      map.size(), [&](const Vector& state) { return map.apply(state); }, slack);
}

/// The mean and the largest over a period, for motions up to `omega`.
std::pair<double, double> gains_of(const LinearCut& cut, double omega) {
  double mean = 0;
  double largest = 0;
  cut.sample([&](double weight, const CutTerms& terms) {
    const double gain = terms.gain(omega);
    mean += weight * gain;
    largest = std::max(largest, gain);
  });
  return {mean, largest};
}

/// |(1 + μ)(1 + μ')| of the two multipliers nearest to −1. A pair that meets on the real axis
/// splits abruptly, and may be out of the circle and back within a short range of depth; this
/// product is smooth, and heads for 0 well before.
double flip_margin(ComplexVector multipliers) {
  multipliers.array() += 1;
  std::sort(multipliers.begin(), multipliers.end(),
            [](Complex a, Complex b) { return std::norm(a) < std::norm(b); });
  return std::abs(multipliers.head(std::min<Index>(2, multipliers.size())).prod());
}

} // namespace

Floquet::Floquet(const dynamics::System& system, const model::Tool& tool, const model::Cut& cut,
                 CutSite site)
    : tool_(tool), cut_(cut), site_(std::move(site)), poles_(system, site_.ports()),
      highest_omega_(system.highest_omega()) {}

// A pole counts if the cut could make it chatter, and its frequency rises with the cut's stiffness.
// Residual modes far above the real ones only act as springs.
double Floquet::resolved_omega(const LinearCut& cut) const {
  constexpr double notable_gain = 0.1;
  constexpr double main_peak = 0.3; // of the highest
  const auto [mean_gain, largest_gain] = gains_of(cut, 0);
  const Vector peaks = poles_.peaks();
  double omega = cut.spindle_speed();
  for (Index k = 0; k < poles_.size(); ++k) {
    const double own = poles_.lambda[k].imag();
    if (own > 0 && (peaks[k] * mean_gain > notable_gain || peaks[k] > main_peak * peaks.maxCoeff()))
      omega = std::max(omega, std::min(own, 2 * highest_omega_) *
                                  std::sqrt(1 + largest_gain * poles_.in.row(k).norm() /
                                                    std::abs(poles_.lambda[k])));
  }
  return omega;
}

// A cut is stable if no motion can come back larger through the force that it causes.
double Floquet::loop_gain_bound(double spindle_speed, double depth) const {
  const LinearCut cut(tool_, cut_, site_, depth, spindle_speed);
  const auto [mean_gain, largest_gain] = gains_of(cut, highest_omega_);
  const Eigen::ArrayXd decay = -poles_.lambda.real().array() * cut.period() / spindle_speed;
  return (poles_.peaks().array() * (mean_gain * decay / -(-decay).expm1()).min(largest_gain)).sum();
}

// The force of a floor that rises does not vanish with the depth, so that may never be certain.
double Floquet::surely_stable_depth(double spindle_speed, double max_depth) const {
  const double least = 1e-3 * max_depth;
  double depth = max_depth;
  while (depth > least) {
    const double loop = loop_gain_bound(spindle_speed, depth);
    if (!(loop >= 1))
      break;
    depth = std::max(least, depth / std::max(1.1, 1.02 * loop));
  }
  return depth;
}

bool Floquet::stable(double spindle_speed, double depth) const {
  return loop_gain_bound(spindle_speed, depth) < 1 ||
         std::abs(multipliers(spindle_speed, depth, search_slack)[0]) < 1;
}

ComplexVector Floquet::multipliers(double spindle_speed, double depth, double slack) const {
  const LinearCut cut(tool_, cut_, site_, depth, spindle_speed);
  if (poles_.size() == 0 || cut.intervals().empty())
    return ComplexVector::Zero(1);
  return spectrum_of(Monodromy(poles_, cut, resolved_omega(cut)), slack).values;
}

double Floquet::multiplier(double spindle_speed, double depth) const {
  return std::abs(multipliers(spindle_speed, depth, 0)[0]);
}

std::optional<Limit> Floquet::limit(double spindle_speed, double max_depth,
                                    double tolerance) const {
  constexpr double max_ratio = 1.3;
  const auto margins = [&](double depth) {
    const ComplexVector values = multipliers(spindle_speed, depth, search_slack);
    return Eigen::Array2d(1 - std::abs(values[0]), flip_margin(values));
  };
  const double start = surely_stable_depth(spindle_speed, max_depth);
  if (start == max_depth)
    return std::nullopt;
  const std::optional<double> depth =
      lowest_unstable_depth(margins, {start, max_depth, max_ratio, tolerance / 20});
  if (!depth || *depth == 0)
    return depth ? std::optional(Limit{}) : std::nullopt;

  const LinearCut cut(tool_, cut_, site_, *depth * (1 + tolerance / 20), spindle_speed);
  const Monodromy map(poles_, cut, resolved_omega(cut));
  const auto [values, vector] = spectrum_of(map, 0);
  const Bifurcation real = values[0].real() < 0 ? Bifurcation::flip : Bifurcation::fold;
  return Limit{*depth, map.strongest_frequency(values[0], vector),
               std::abs(values[0].imag()) > 1e-6 ? Bifurcation::hopf : real};
}

} // namespace lenz::machining
