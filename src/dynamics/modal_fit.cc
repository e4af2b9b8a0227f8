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
  constexpr double resonant = 0.5; // the damping ratio below which a pole is
  constexpr double residual_damping = 0.1;
  ModalFit fit;
  for (const FittedMode& pole : poles) {
    const bool inside = lowest <= pole.omega && pole.omega <= highest;
    if (inside && pole.damping_ratio < resonant)
      fit.modes.push_back(pole);
    else if (pole.constant > 0 && lowest / 2 < pole.omega && pole.omega < 3 * highest)
      fit.residuals.push_back(
          {pole.omega, std::max(pole.damping_ratio, residual_damping), pole.constant});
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
  for (FittedMode& mode : fit.modes)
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

/// Least squares for the residuals, on what the modes within the band leave of the mobility.
class ResidualProblem {
public:
  /// The first of `poles` is the upper residual. Its quadrature, which is given, also cancels those
  /// of the others. The second is the lower one, which has none.
  ResidualProblem(std::vector<FittedMode> poles, const Vector& omega, const ComplexVector& rest)
      : poles_(std::move(poles)), columns_(omega.size(), 2 * count(poles_)), rest_(rest) {
    const FittedMode& upper = poles_.front();
    const auto mobility = [&](const FittedMode& pole, double constant, double quadrature) {
      const FittedMode mode{pole.omega, pole.damping_ratio, constant, quadrature};
      return ComplexVector(omega.unaryExpr([&](double w) { return w * mode.at(w); }));
    };
    rest_ -= mobility(upper, 0, upper.quadrature);
    for (int k = 0; k < count(poles_); ++k) {
      columns_.col(2 * k) = mobility(poles_[k], 1, 0);
      columns_.col(2 * k + 1) =
          mobility(poles_[k], 0, 1) - mobility(upper, 0, upper.omega / poles_[k].omega);
    }
  }

  struct Solution {
    std::vector<FittedMode> modes; ///< with a constant of 0 if they are not needed
    double error = 0;
  };

  /// Over the last `n_bins`. Unknowns that give a negative mass, or a phase beyond 45°, are set to
  /// 0 one by one.
  Solution solve(Index n_bins, bool with_lower) const {
    std::vector<int> free;
    for (int c = 0; c < columns_.cols(); ++c)
      if (c == 0 || (c == 2 && with_lower) || c > 3)
        free.push_back(c);
    const ComplexMatrix rows = columns_.bottomRows(n_bins);
    const ComplexVector rest = rest_.tail(n_bins);
    const Matrix gram = (rows.adjoint() * rows).real();
    const Vector load = (rows.adjoint() * rest).real();
    while (true) {
      Vector x = Vector::Zero(columns_.cols());
      Matrix reduced = gram(free, free);
      reduced.diagonal() *= 1 + 1e-9;
      if (!free.empty())
        x(free) = Vector(reduced.ldlt().solve(Vector(load(free))));
      auto bad = std::find_if(free.rbegin(), free.rend(),
                              [&](int c) { return c % 2 == 1 && std::abs(x[c]) > x[c - 1]; });
      if (bad == free.rend())
        bad =
            std::find_if(free.rbegin(), free.rend(), [&](int c) { return c % 2 == 0 && x[c] < 0; });
      if (bad == free.rend())
        return {with_constants(x), (rest - rows * x).norm()};
      free.erase(std::next(bad).base());
    }
  }

private:
  std::vector<FittedMode> with_constants(const Vector& x) const {
    std::vector<FittedMode> modes = poles_;
    modes[0].constant = x[0];
    for (int k = 1; k < count(modes); ++k) {
      modes[k].constant = x[2 * k];
      modes[k].quadrature = x[2 * k + 1];
      modes[0].quadrature -= x[2 * k + 1] * modes[0].omega / modes[k].omega;
    }
    return modes;
  }

  std::vector<FittedMode> poles_;
  ComplexMatrix columns_; ///< the mobility per constant and per quadrature of each pole
  ComplexVector rest_;
};

/// Refits the poles near the band. Adds a mode far above it for the residual flexibility, and one
/// below it for the residual inertia, where they matter.
void fit_residuals(ModalFit& fit, const model::Receptance& measured) {
  constexpr double notable_at_peak = 3e-3;
  constexpr double clearly_better = 0.7;
  constexpr double notable_error = 0.01;      // of the mobility
  constexpr double notable_compliance = 2e-3; // of the static one
  const Vector& omega = measured.omega;
  const Index n = omega.size();
  std::vector<FittedMode> poles{{5 * omega[n - 1], 0.3}, {omega[0] / 2, 0.5}};
  poles[0].quadrature = -balance_quadratures(fit) * poles[0].omega;
  poles.insert(poles.end(), fit.residuals.begin(), fit.residuals.end());
  fit.residuals.clear();
  const ResidualProblem problem(poles, omega, unexplained(fit, measured));
  const ResidualProblem::Solution with = problem.solve(n, true);
  const ResidualProblem::Solution without = problem.solve(n, false);

  // Noise, leakage and drift in the first bins must not pass for an inertia, whose static
  // compliance is large. A true one shows above them too.
  const FittedMode& lower = with.modes[1];
  const Index n_above = std::max(n / 2, (omega.array() > 2 * omega[0]).count());
  const bool reaches = problem.solve(n_above, true).modes[1].constant > lower.constant / 2;
  const FittedMode strongest = *std::max_element(
      fit.modes.begin(), fit.modes.end(), [](const FittedMode& a, const FittedMode& b) {
        return std::abs(a.at(a.omega)) < std::abs(b.at(b.omega));
      });
  const bool moves_peak = std::abs(lower.at(strongest.omega)) >
                          notable_at_peak * std::abs(strongest.at(strongest.omega));
  const bool plain = with.error < clearly_better * without.error &&
                     without.error > notable_error * measured.values.cwiseProduct(omega).norm();
  const double compliance = std::abs(fit.at(0));
  for (const FittedMode& mode : (reaches && (moves_peak || plain) ? with : without).modes)
    if (mode.quadrature != 0 || mode.at(0).real() > notable_compliance * compliance)
      fit.residuals.push_back(mode);
}

} // namespace

ModalFit fit_modes(const model::Receptance& measured, int max_modes) {
  const Vector& omega = measured.omega;
  ModalFit fit =
      sorted_into_band(identify_modes(measured, max_modes), omega[0], omega[omega.size() - 1]);
  if (fit.modes.empty())
    return fit;
  fit_residuals(fit, measured);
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
  if (model::count_resonances(modes) == 0)
    modes.clear();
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
