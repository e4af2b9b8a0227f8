#include "lenz/machining/stability/zero_order.h"

#include "lenz/dynamics/poles.h"
#include "lenz/machining/boring.h"

#include <Eigen/Eigenvalues>

namespace lenz::machining {
namespace {

using Matrix3c = Eigen::Matrix3cd;

/// The terms of a boring edge at a depth of cut, on the ports x, y and z.
CutTerms boring_terms(const model::Tool& tool, const model::Boring& boring, double depth) {
  CutTerms terms(3);
  terms.now = depth * boring_force(tool, boring) * boring.normal.transpose();
  terms.at_lag(2 * pi) = -terms.now;
  return terms;
}

/// Close enough for straight lines between them: a twentieth of the way to the nearest pole.
std::vector<double> resolving_frequencies(const dynamics::Poles& poles, double top) {
  std::vector<double> omega{0};
  while (omega.back() < top) {
    double step = top / 200;
    for (const Complex lambda : poles.lambda)
      step = std::min(step, std::abs(Complex(0, omega.back()) - lambda) / 20);
    omega.push_back(omega.back() + std::max(step, 1e-8 * top));
  }
  return omega;
}

/// What a measurement adds to its fit.
Complex unfitted_part(const model::MeasuredFrf& frf, double omega) {
  const auto& [grid, values] = frf.receptance;
  if (omega < grid[0] || omega > grid[grid.size() - 1])
    return 0;
  const Index k = std::upper_bound(grid.begin() + 1, grid.end() - 1, omega) - grid.begin() - 1;
  const Eigen::Vector2cd rest(values[k] - frf.fit.at(grid[k]),
                              values[k + 1] - frf.fit.at(grid[k + 1]));
  return rest[0] + (rest[1] - rest[0]) * (omega - grid[k]) / (grid[k + 1] - grid[k]);
}

/// Most cuts are rigid in one direction at least, which leaves a quadratic equation.
Eigen::Vector3cd eigenvalues_of(const Matrix3c& L) {
  if (std::abs(L.determinant()) > 1e-12 * std::pow(L.squaredNorm(), 1.5))
    return Eigen::ComplexEigenSolver<Matrix3c>(L, false).eigenvalues();
  const Complex half = L.trace() / 2.0;
  const Complex root = std::sqrt((L * L).trace() / 2.0 - half * half);
  return {half + root, half - root, 0};
}

/// The order of `values` in which each lies nearest to its counterpart in `before`.
Eigen::Vector3cd matched(const Eigen::Vector3cd& before, const Eigen::Vector3cd& values) {
  std::array<int, 3> order{0, 1, 2};
  Eigen::Vector3cd best = values;
  while (std::next_permutation(order.begin(), order.end()))
    if (const Eigen::Vector3cd trial = values(order);
        (trial - before).squaredNorm() < (best - before).squaredNorm())
      best = trial;
  return best;
}

} // namespace

ZeroOrder::ZeroOrder(const dynamics::System& system, const model::Tool& tool, const model::Cut& cut,
                     const CutSite& site, const std::vector<model::MeasuredFrf>& measured)
    : tool_(tool), cut_(cut), site_(site.as_one_point()) {
  const dynamics::Poles poles(system, site_.ports());
  omega_ = resolving_frequencies(poles, 3 * system.highest_omega());
  for (const model::MeasuredFrf& frf : measured)
    omega_.insert(omega_.end(), frf.receptance.omega.begin(), frf.receptance.omega.end());
  std::sort(omega_.begin(), omega_.end());
  for (const double omega : omega_) {
    Matrix3c& H = receptance_.emplace_back(poles.receptance(omega));
    for (const model::MeasuredFrf& frf : measured)
      H += unfitted_part(frf, omega) * frf.direction * frf.direction.transpose();
  }
}

CutTerms ZeroOrder::mean_terms(double spindle_speed, double depth) const {
  if (cut_.boring)
    return boring_terms(tool_, *cut_.boring, depth);
  CutTerms mean(3);
  LinearCut(tool_, cut_, site_, depth, spindle_speed)
      .sample([&](double weight, const CutTerms& terms) { mean.add(weight, terms); });
  return mean;
}

ZeroOrder::Crossing ZeroOrder::strongest_crossing(double spindle_speed,
                                                  const CutTerms& terms) const {
  constexpr double phase_step = 0.05; // of the delay [rad]
  double delay = 0;
  for (const CutTerms::Delayed& term : terms.delayed)
    delay = std::max(delay, term.lag / spindle_speed);
  const auto loop_gains = [&](int k, double part) {
    const double omega = omega_[k] + part * (omega_[k + 1] - omega_[k]);
    Matrix3c K = terms.now + Complex(0, omega) * terms.damping;
    for (const auto& [lag, matrix] : terms.delayed)
      K += std::polar(1.0, -omega * lag / spindle_speed) * matrix;
    return eigenvalues_of(((1 - part) * receptance_[k] + part * receptance_[k + 1]) * K);
  };

  // The most compliant frequencies come first, and rule out most of the others.
  std::vector<std::pair<double, int>> bounds;
  for (int k = 0; k + 1 < count(omega_); ++k)
    bounds.emplace_back(
        std::max(receptance_[k].norm(), receptance_[k + 1].norm()) * terms.gain(omega_[k + 1]), k);
  std::sort(bounds.begin(), bounds.end(), std::greater<>());
  Crossing best;
  for (const auto& [bound, k] : bounds) {
    if (bound <= best.gain)
      break;
    const double width = omega_[k + 1] - omega_[k];
    const int n = 1 + static_cast<int>(width * delay / phase_step);
    Eigen::Vector3cd before = loop_gains(k, 0);
    for (int i = 1; i <= n; ++i) {
      const Eigen::Vector3cd after = matched(before, loop_gains(k, static_cast<double>(i) / n));
      for (int e = 0; e < 3; ++e) {
        if ((before[e].imag() > 0) == (after[e].imag() > 0))
          continue;
        const double part = before[e].imag() / (before[e].imag() - after[e].imag());
        if (const double gain = (before[e] + part * (after[e] - before[e])).real();
            gain > best.gain)
          best = {gain, omega_[k] + width * (i - 1 + part) / n};
      }
      before = after;
    }
  }
  return best;
}

std::optional<Limit> ZeroOrder::limit(double spindle_speed, double max_depth,
                                      double tolerance) const {
  constexpr int max_ratio = 3;
  Crossing crossing;
  const auto margins = [&](double depth) {
    crossing = strongest_crossing(spindle_speed, mean_terms(spindle_speed, depth));
    return Eigen::Array2d(1 - crossing.gain, 1);
  };
  // Only a straight edge's force is proportional to the depth, so the search starts well below.
  margins(max_depth);
  const double start = max_depth / std::max(crossing.gain, 1.0) / (cut_.boring ? 1.1 : 16);
  const auto depth = lowest_unstable_depth(margins, {start, max_depth, max_ratio, tolerance / 20});
  return depth ? std::optional(Limit{*depth, crossing.omega / (2 * pi)}) : std::nullopt;
}

std::optional<Limit> ZeroOrder::lowest_limit() const {
  const Mat3 per_depth = mean_terms(1, 1).now;
  std::optional<Limit> lowest;
  for (int k = 0; k < count(omega_); ++k)
    if (const double gain = 2 * (receptance_[k] * per_depth).trace().real();
        gain > 0 && (!lowest || 1 / gain < lowest->depth))
      lowest = {1 / gain, omega_[k] / (2 * pi)};
  return lowest;
}

} // namespace lenz::machining
