#pragma once

#include "lenz/model/parts.h"

#include <algorithm>

namespace lenz::model {

/// A mode's share of a receptance, a pair of conjugate poles with any residues:
///
///     (constant + i quadrature ω / ω_n) / (ω_n² − ω² + 2iζω_n ω)
struct FittedMode {
  double omega = 0;
  double damping_ratio = 0;
  double constant = 0;   ///< one over the modal mass; negative in some transfer functions
  double quadrature = 0; ///< 0 in a real mode [1/kg]
  bool used = true;      ///< false for a resonance of negative mass, which no driving point has

  Complex at(double w) const {
    return Complex(constant, quadrature * w / omega) /
           Complex(square(omega) - square(w), 2 * damping_ratio * omega * w);
  }
  /// By how much it leads a real mode at resonance [rad].
  double phase() const { return std::atan2(quadrature, constant); }
};

struct Receptance {
  Vector omega;         ///< ascending and above 0 [rad/s]
  ComplexVector values; ///< [m/N]
};

/// The modal model of a receptance. The quadratures of the used modes and the residuals, each over
/// its ω_n, add up to 0: a force cannot change the speed of its point at once.
struct ModalFit {
  std::vector<FittedMode> modes; ///< the resonances in the band, ascending
  /// Well damped modes that stand for the flexibility above the band and the inertia below it.
  std::vector<FittedMode> residuals;
  double misfit = 1; ///< of all of them: relative, of the mobility

  /// The receptance of the used modes and the residuals, which the analyses work with.
  Complex at(double w) const {
    Complex sum = 0;
    for (const auto* list : {&modes, &residuals})
      for (const FittedMode& mode : *list)
        sum += mode.used ? mode.at(w) : 0;
    return sum;
  }
  /// With the unused modes too.
  Complex whole_at(double w) const {
    Complex sum = at(w);
    for (const FittedMode& mode : modes)
      sum += mode.used ? 0 : mode.at(w);
    return sum;
  }
};

/// A tap test. The used modes and the residuals of its fit are among the case's measured modes.
struct MeasuredFrf {
  std::string name;
  Body body = Body::tool;
  Vec3 direction = Vec3::UnitX();
  Receptance receptance;
  Vector coherence; ///< at the same frequencies; empty if unknown
  int n_hits = 0;   ///< that were averaged, if it comes from raw taps
  ModalFit fit;
  /// By what share a stability limit of the fit may lie above that of the measurement; negative if
  /// it lies below.
  double limit_error = 0;
};

/// The number of measured modes that are no residuals.
inline int count_resonances(const std::vector<MeasuredMode>& modes) {
  return static_cast<int>(std::count_if(modes.begin(), modes.end(),
                                        [](const MeasuredMode& mode) { return !mode.residual; }));
}

struct MeasuredDecay {
  std::string name;
  double frequency = 0; ///< [Hz]
  double logarithmic_decrement = 0;

  double damping_ratio() const {
    return logarithmic_decrement / std::hypot(2 * pi, logarithmic_decrement);
  }
};

/// What was learnt from the files of measurements that a case names.
struct Measurements {
  std::vector<MeasuredFrf> frfs;
  std::vector<MeasuredDecay> decays;
  /// If the tool's coefficients were fitted: the rms error of the mean forces, relative.
  std::optional<double> force_misfit;

  bool empty() const { return frfs.empty() && decays.empty() && !force_misfit; }
};

} // namespace lenz::model
