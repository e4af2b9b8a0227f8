#pragma once

#include "lenz/dynamics/system.h"

namespace lenz::dynamics {

struct FrequencyResponse {
  Vector frequencies;       ///< [Hz]
  ComplexVector receptance; ///< [m/N]
  double static_compliance = 0;
  /// The largest magnitude in the band, resonances between the frequencies included. It is
  /// infinite if the ports see an undamped mode.
  double peak_compliance = 0;
  double peak_frequency = 0;
  /// The most negative real part in the band, or 0 if it has none; and where [Hz].
  double lowest_real = 0;
  double lowest_real_frequency = 0;
  Vector input; ///< the modal force of a unit load
  Vector output;
};

/// A band from near 0 to a quarter above the highest mode [Hz].
std::vector<double> default_band(const System& system, int n = 2000);

FrequencyResponse frequency_response(const System& system, const Vector& input,
                                     const Vector& output, const std::vector<double>& frequencies);

/// The ringing after a blow.
struct TapResponse {
  double step = 0;
  Vector displacement;  ///< [m], from time 0
  double frequency = 0; ///< [Hz] of the strongest oscillation
  std::optional<double> logarithmic_decrement;
  Vector watched_peaks; ///< the largest size of each row of `watched` q
};

/// Long enough for the strongest mode to fall to a hundredth, between 10 and 200 of its periods.
double default_tap_duration(const System& system, const Vector& input, const Vector& output);

TapResponse tap_response(const System& system, const Vector& impulse, const Vector& output,
                         double duration, const Matrix& watched);

} // namespace lenz::dynamics
