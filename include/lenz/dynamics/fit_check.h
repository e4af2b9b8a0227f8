#pragma once

#include "lenz/model/measurements.h"

namespace lenz::dynamics {

/// How well a fit holds what decides a stability limit. With one flexible direction that limit is
/// inversely proportional to the most negative real part of the receptance, or to the most positive
/// if the cut's directional factor is negative (Tlusty and Polacek, 1963).
struct LimitCheck {
  /// The measured extreme over the fitted one, less 1, for the sign at which they differ more. It
  /// is positive if the fit allows the deeper cut. Differences within the noise do not count.
  double error = 0;
  double omega = 0; ///< of the larger of those two extremes
  /// If the measured real part is still falling to its least at an end of the band: that end.
  std::optional<double> open_end;
  /// The static compliance of the residuals above the band, over the size of the least real part.
  double flexibility_above = 0;
};

LimitCheck check_limit(const model::Receptance& measured, const model::ModalFit& fit);

/// The largest positive imaginary part of a fit within its band, over the largest size of that
/// part. It is 0 for a driving point, which can only take energy in.
double active_share(const model::Receptance& measured, const model::ModalFit& fit);

} // namespace lenz::dynamics
