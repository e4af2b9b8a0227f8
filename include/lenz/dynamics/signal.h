#pragma once

#include "lenz/core/algebra.h"

#include <optional>

namespace lenz::dynamics {

/// The amplitude spectrum of each column by Welch's method (1967): the root mean square over
/// half-overlapping Hann windows of `length` samples, each less its mean. Row k holds the frequency
/// k / (length · step), and a sine at that frequency shows its amplitude.
Matrix amplitude_spectrum(const Eigen::Ref<const Matrix>& signals, Index length);

/// The highest peak [Hz] of a record's zero-padded spectrum, within 10% of `near` if that is given;
/// 0 if no peak has four periods in the record.
double ringing_frequency(const Vector& record, double step, std::optional<double> near);

/// The logarithmic decrement of the oscillation near `frequency` [Hz] in a decaying record: the
/// slope of the logarithm of its amplitude, period by period. None if fewer than four periods ring.
std::optional<double> logarithmic_decrement(const Vector& record, double step, double frequency);

} // namespace lenz::dynamics
