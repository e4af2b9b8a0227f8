#include "lenz/dynamics/fit_check.h"

namespace lenz::dynamics {
namespace {

/// The running mean of some values over five bins, less what their noise can explain. That noise is
/// taken from the median difference between neighbours, which a narrow peak does not raise.
Vector beyond_noise(const Vector& values) {
  constexpr double median_per_deviation = 0.954; // of the jumps of Gaussian noise: 0.6745 √2
  const Index n = values.size();
  const Vector jumps = (values.tail(n - 1) - values.head(n - 1)).cwiseAbs();
  const auto around = [](const Vector& all, Index k, Index reach) {
    const Index first = std::max<Index>(0, k - reach);
    return Vector(all.segment(first, std::min(all.size(), k + reach + 1) - first));
  };
  return Vector::NullaryExpr(n, [&](Index k) {
    // Fewer bins count near the start, where the noise of an accelerance changes fast.
    Vector near = around(jumps, k, std::clamp<Index>(k, 6, 25));
    std::nth_element(near.begin(), near.begin() + near.size() / 2, near.end());
    const double deviation = near[near.size() / 2] / median_per_deviation;
    const Vector window = around(values, k, 2);
    const double noise = 5 * deviation / std::sqrt(static_cast<double>(window.size()));
    return std::copysign(std::max(0.0, std::abs(window.mean()) - noise), window.mean());
  });
}

} // namespace

LimitCheck check_limit(const model::Receptance& measured, const model::ModalFit& fit) {
  const Vector& omega = measured.omega;
  const Index last = omega.size() - 1;
  const Vector fitted = omega.unaryExpr([&](double w) { return fit.at(w).real(); });
  const Vector found = fitted + beyond_noise(measured.values.real() - fitted);

  LimitCheck check;
  for (const double sign : {-1, 1}) {
    Index at_found = 0;
    Index at_fitted = 0;
    const double found_extreme = (sign * found).maxCoeff(&at_found);
    const double fitted_extreme = (sign * fitted).maxCoeff(&at_fitted);
    // An extreme that is next to nothing sets no limit.
    const double floor = 0.01 * fitted.cwiseAbs().maxCoeff() + 1e-300;
    const double error = std::max(found_extreme, floor) / std::max(fitted_extreme, floor) - 1;
    if (std::abs(error) > std::abs(check.error)) {
      check.error = error;
      check.omega = omega[error > 0 ? at_found : at_fitted];
    }
    if (sign < 0 && (at_found < 2 || at_found == last))
      check.open_end = omega[at_found < 2 ? 0 : last];
  }
  for (const model::FittedMode& mode : fit.residuals)
    if (mode.omega > omega[last] && found.minCoeff() < 0)
      check.flexibility_above -= mode.at(0).real() / found.minCoeff();
  return check;
}

double active_share(const model::Receptance& measured, const model::ModalFit& fit) {
  const Vector parts = measured.omega.unaryExpr([&](double w) { return fit.whole_at(w).imag(); });
  return std::max(0.0, parts.maxCoeff()) / parts.cwiseAbs().maxCoeff();
}

} // namespace lenz::dynamics
