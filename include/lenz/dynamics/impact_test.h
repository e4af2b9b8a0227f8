#pragma once

#include "lenz/core/algebra.h"

/// Impact testing: from the raw signals of a hammer and a sensor to a frequency response.
namespace lenz::dynamics {

/// One blow and the ringing after it, both without their offsets.
struct Hit {
  double time = 0; ///< of the force's peak in its record [s]
  Vector force;    ///< 0 where it holds only noise
  Vector response;
  Index pulse_end = 0; ///< the sample before which the first pulse is over
  /// The delay of a second pulse that came while it still rang, or 0 [s].
  double second_pulse = 0;
  bool clipped = false; ///< whether a signal stays at its extreme, as on an overload
  bool cut_off = false; ///< whether the record begins within the pulse
  /// The ringing at the end over the largest response, or 0 if it has sunk into the noise.
  double left_ringing = 0;
};

/// Cuts a record into its hits; none if no pulse stands out of the force. `step` is in seconds.
std::vector<Hit> find_hits(const Vector& force, const Vector& response, double step);

/// How many samples of a ringing, which starts at its peak, come before the next blow. `period` is
/// in samples.
Index until_next_blow(const Vector& ringing, double period);

struct ImpactFrf {
  Vector omega;         ///< ascending and above 0; lines without force are left out [rad/s]
  ComplexVector values; ///< response per force, at s = decay + iω
  Vector coherence;     ///< empty for a single hit, of which it would be 1
  /// The rate of the exponential window on both signals; 0 if the ringing dies out by itself [1/s].
  double decay = 0;
  /// Where the force has fallen by 20 dB, or else 0.8 of Nyquist's frequency [rad/s].
  double highest_omega = 0;
};

/// The H1 estimate G_fx / G_ff and the ordinary coherence |G_fx|² / (G_ff G_xx), from the spectra
/// of at least one hit (Bendat and Piersol, Random Data).
ImpactFrf estimate_h1(const std::vector<Hit>& hits, double step);

} // namespace lenz::dynamics
