#pragma once

#include "lenz/model/measurements.h"

namespace lenz::dynamics {

/// The number of first bins that are noise. Below its first mode a receptance rises, whereas noise
/// falls steeply once an acceleration has been divided by ω².
Index noisy_first_bins(const model::Receptance& measured);

/// The complex modes of a receptance, in no order, of which some may lie outside its band. They are
/// added one at a time where they explain most, and all adjusted by least squares on the mobility:
/// by variable projection (Golub and Pereyra, 1973), with Levenberg and Marquardt's steps. It stops
/// at `max_modes`, or when another mode would only follow noise.
std::vector<model::FittedMode> identify_modes(const model::Receptance& measured, int max_modes);

/// The identified modes within the band, with upper and lower residuals for what lies outside it.
model::ModalFit fit_modes(const model::Receptance& measured, int max_modes);

/// The modes and residuals that the analyses use, as coordinates of a body.
std::vector<model::MeasuredMode> as_measured_modes(const model::MeasuredFrf& frf);

/// Takes the damping that a window exp(−decay t) has added out of a fit and its receptance.
void remove_exponential_window(double decay, model::ModalFit& fit, model::Receptance& measured);

} // namespace lenz::dynamics
