#include "lenz/dynamics/modal_fit.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace lenz::dynamics {
namespace {

using model::FittedMode;
using model::ModalFit;

/// A phase that moves a stability limit by a third of a percent [rad].
constexpr double negligible_phase = 0.003;

double size_of(const FittedMode& mode) {
  return std::hypot(mode.constant, mode.quadrature);
}

/// What a fit leaves of the mobility.
ComplexVector unexplained(const ModalFit& fit, const model::Receptance& measured) {
  const Vector& omega = measured.omega;
  return (measured.values - omega.unaryExpr([&](double w) { return fit.whole_at(w); }))
      .cwiseProduct(omega);
}

/// Parts the resonances within a band from the poles near it, which become residuals. Of those,
/// only the skirt was measured, so they get enough damping not to ring.
ModalFit sorted_into_band(const std::vector<FittedMode>& poles, double lowest, double highest) {
  ModalFit fit;
  for (const FittedMode& pole : poles) {
    const bool inside = lowest <= pole.omega && pole.omega <= highest;
    if (inside && pole.damping_ratio < 0.5)
      fit.modes.push_back(pole);
    else if (pole.constant > 0 && lowest / 2 < pole.omega && pole.omega < 3 * highest)
      fit.residuals.push_back({pole.omega, std::max(pole.damping_ratio, 0.1), pole.constant,
                               inside ? pole.quadrature : 0});
  }
  std::sort(fit.modes.begin(), fit.modes.end(),
            [](const FittedMode& a, const FittedMode& b) { return a.omega < b.omega; });
  // Beside a strong mode, a weak one of a driving point can have any phase. The sum still takes
  // energy in.
  for (FittedMode& mode : fit.modes)
    mode.used = mode.constant > 0 || fit.whole_at(mode.omega).imag() < 0;
  return fit;
}

/// Turns the used modes by one angle so that their quadratures cancel, if that angle is negligible.
/// Returns what is left otherwise: the mobility far above the band [m/(N s)].
double balance_quadratures(ModalFit& fit) {
  std::vector<FittedMode*> used;
  for (auto* list : {&fit.modes, &fit.residuals})
    for (FittedMode& mode : *list)
      if (mode.used)
        used.push_back(&mode);
  const bool real = std::all_of(used.begin(), used.end(), [](const FittedMode* mode) {
    return std::abs(mode->phase()) < negligible_phase;
  });
  double sum = 0;
  double sizes = 0;
  for (FittedMode* mode : used) {
    mode->quadrature = real ? 0 : mode->quadrature;
    sum += mode->quadrature / mode->omega;
    sizes += size_of(*mode) / mode->omega;
  }
  if (std::abs(sum) > negligible_phase * sizes)
    return sum;
  for (FittedMode* mode : used)
    mode->quadrature -= sum / sizes * size_of(*mode);
  return 0;
}

/// The least squares solution of two unknowns that are not negative, from its normal equations.
Eigen::Vector2d non_negative_solution(const Eigen::Matrix2d& gram, const Eigen::Vector2d& load) {
  Eigen::Vector2d both = gram.ldlt().solve(load);
  if (both.minCoeff() >= 0)
    return both;
  const Eigen::Vector2d alone = load.cwiseMax(0).cwiseQuotient(gram.diagonal());
  const int better = alone[0] * load[0] >= alone[1] * load[1] ? 0 : 1;
  return alone[better] * Eigen::Vector2d::Unit(better);
}

/// Adds a mode far above the band for the residual flexibility, and one below it for the residual
/// inertia, where they matter.
void add_residuals(ModalFit& fit, const model::Receptance& measured) {
  const Vector& omega = measured.omega;
  FittedMode upper{5 * omega[omega.size() - 1], 0.3};
  FittedMode lower{omega[0] / 2, 0.5};
  upper.quadrature = -balance_quadratures(fit) * upper.omega;

  ComplexVector rest = unexplained(fit, measured);
  Eigen::MatrixX2cd shapes(omega.size(), 2);
  for (Index k = 0; k < omega.size(); ++k) {
    const double w = omega[k];
    rest[k] -= w * upper.at(w);
    shapes(k, 0) = w * FittedMode{upper.omega, upper.damping_ratio, 1}.at(w);
    shapes(k, 1) = w * FittedMode{lower.omega, lower.damping_ratio, 1}.at(w);
  }
  const Eigen::Vector2d lengths = shapes.colwise().norm();
  shapes *= lengths.cwiseInverse().asDiagonal();
  const Eigen::Vector2d shares = non_negative_solution(shapes.adjoint().lazyProduct(shapes).real(),
                                                       shapes.adjoint().lazyProduct(rest).real());
  upper.constant = shares[0] / lengths[0];
  lower.constant = shares[1] / lengths[1];

  // Noise in the first bins must not pass for an inertia, whose static compliance is large.
  const FittedMode strongest = *std::max_element(
      fit.modes.begin(), fit.modes.end(), [](const FittedMode& a, const FittedMode& b) {
        return std::abs(a.at(a.omega)) < std::abs(b.at(b.omega));
      });
  const bool moves_peak =
      std::abs(lower.at(strongest.omega)) > 3e-3 * std::abs(strongest.at(strongest.omega));
  const bool plain = shares[1] > 0.7 * (rest - shares[0] * shapes.col(0)).norm() &&
                     shares[1] > 1e-3 * measured.values.cwiseProduct(omega).norm();
  if (upper.quadrature != 0 || upper.at(0).real() > 2e-3 * std::abs(fit.at(0)))
    fit.residuals.push_back(upper);
  if (moves_peak || plain)
    fit.residuals.push_back(lower);
}

} // namespace

ModalFit fit_modes(const model::Receptance& measured, int max_modes) {
  const Vector& omega = measured.omega;
  ModalFit fit =
      sorted_into_band(identify_modes(measured, max_modes), omega[0], omega[omega.size() - 1]);
  if (fit.modes.empty())
    return fit;
  add_residuals(fit, measured);
  fit.misfit = unexplained(fit, measured).norm() / measured.values.cwiseProduct(omega).norm();
  return fit;
}

std::vector<model::MeasuredMode> as_measured_modes(const model::MeasuredFrf& frf) {
  std::vector<model::MeasuredMode> modes;
  for (const auto* list : {&frf.fit.modes, &frf.fit.residuals})
    for (const FittedMode& mode : *list)
      // A mode in quadrature has no mass of its own, but its coordinate needs one.
      if (const double scale = std::max(std::abs(mode.constant), 0.1 * size_of(mode)); mode.used)
        modes.push_back({frf.body, frf.direction, mode.omega, mode.damping_ratio, 1 / scale,
                         Complex(mode.constant, mode.quadrature) / scale,
                         list == &frf.fit.residuals});
  return modes;
}

// The window turns H(s) into H(s + decay).
void remove_exponential_window(double decay, ModalFit& fit, model::Receptance& measured) {
  const auto fitted = [&]() -> ComplexVector {
    return measured.omega.unaryExpr([&](double w) { return fit.whole_at(w); });
  };
  if (decay == 0)
    return;
  measured.values -= fitted();
  for (FittedMode& mode : fit.modes) {
    const double slope = mode.quadrature / mode.omega;
    const double rate = std::max(mode.damping_ratio * mode.omega - decay, 0.01 * decay);
    mode.omega = std::hypot(rate, mode.omega * std::sqrt(1 - square(mode.damping_ratio)));
    mode.damping_ratio = rate / mode.omega;
    mode.constant -= slope * decay;
    mode.quadrature = slope * mode.omega;
  }
  measured.values += fitted();
}

} // namespace lenz::dynamics
