#include "lenz/dynamics/responses.h"

#include "lenz/dynamics/signal.h"
#include "lenz/dynamics/stepper.h"

#include <boost/math/tools/minima.hpp>

#include <limits>

namespace lenz::dynamics {
namespace {

/// The mode that rings hardest at the output after an impulse at the input.
std::optional<CoupledMode> strongest_mode(const System& system, const Vector& input,
                                          const Vector& output) {
  std::optional<CoupledMode> strongest;
  double largest = 0;
  for (const CoupledMode& mode : coupled_modes(system)) {
    const double amplitude =
        std::abs(input[mode.coordinate] * output[mode.coordinate]) / mode.omega;
    if (amplitude > largest) {
      largest = amplitude;
      strongest = mode;
    }
  }
  return strongest;
}

using Samples = std::map<double, Complex>; ///< by frequency

/// The frequency at which a measure of the receptance is least, and that measure: the best of some
/// samples, then a search between its neighbours.
std::pair<double, double> least_of(const Samples& samples, const std::function<Complex(double)>& at,
                                   const std::function<double(Complex)>& measure) {
  const auto best =
      std::min_element(samples.begin(), samples.end(), [&](const auto& a, const auto& b) {
        return measure(a.second) < measure(b.second);
      });
  const double from = (best == samples.begin() ? best : std::prev(best))->first;
  const double span = (std::next(best) == samples.end() ? best : std::next(best))->first - from;
  const auto [way, least] = boost::math::tools::brent_find_minima(
      [&](double part) { return measure(at(from + part * span)); }, 0.0, 1.0, 16);
  return least < measure(best->second) ? std::pair{from + way * span, least}
                                       : std::pair{best->first, measure(best->second)};
}

} // namespace

std::vector<double> default_band(const System& system, int n) {
  const double top = std::max(1.25 * system.highest_omega() / (2 * pi), 1.0);
  std::vector<double> band(n);
  for (int k = 0; k < n; ++k)
    band[k] = top * (k + 0.5) / n;
  return band;
}

FrequencyResponse frequency_response(const System& system, const Vector& input,
                                     const Vector& output, const std::vector<double>& frequencies) {
  FrequencyResponse response;
  response.input = input;
  response.output = output;
  response.frequencies = Eigen::Map<const Vector>(frequencies.data(), count(frequencies));
  response.receptance.resize(count(frequencies));
  response.static_compliance = output.dot(static_deflection(system, input));
  const auto at = [&](double frequency) {
    return receptance(system, input, output, 2 * pi * frequency);
  };
  Samples samples;
  for (int k = 0; k < count(frequencies); ++k)
    samples[frequencies[k]] = response.receptance[k] = at(frequencies[k]);
  std::optional<double> undamped;
  for (const CoupledMode& mode : coupled_modes(system))
    for (const double side : {-2, -1, 0, 1, 2}) {
      const double frequency = mode.omega / (2 * pi) * (1 + side * mode.damping_ratio);
      if (frequency < response.frequencies.minCoeff() ||
          frequency > response.frequencies.maxCoeff())
        continue;
      if (mode.damping_ratio > 0)
        samples[frequency] = at(frequency);
      else if (!undamped && std::abs(input[mode.coordinate] * output[mode.coordinate]) >
                                1e-8 * input.norm() * output.norm())
        undamped = frequency;
    }
  if (undamped) {
    response.peak_frequency = response.lowest_real_frequency = *undamped;
    response.peak_compliance = std::numeric_limits<double>::infinity();
    response.lowest_real = -response.peak_compliance;
    return response;
  }
  if (const auto [frequency, least] = least_of(samples, at, [](Complex H) { return -std::abs(H); });
      least < 0) {
    response.peak_frequency = frequency;
    response.peak_compliance = -least;
  }
  if (const auto [frequency, least] = least_of(samples, at, [](Complex H) { return H.real(); });
      least < 0) {
    response.lowest_real_frequency = frequency;
    response.lowest_real = least;
  }
  return response;
}

double default_tap_duration(const System& system, const Vector& input, const Vector& output) {
  const auto mode = strongest_mode(system, input, output);
  if (!mode)
    return 1;
  const double periods = std::log(100) / (2 * pi * std::max(mode->damping_ratio, 1e-6));
  return std::clamp(periods, 10.0, 200.0) * 2 * pi / mode->omega;
}

TapResponse tap_response(const System& system, const Vector& impulse, const Vector& output,
                         double duration, const Matrix& watched) {
  constexpr int steps_per_period = 20;
  constexpr double least_steps = 2000.0;
  constexpr double most_steps = 200'000.0;
  const double wanted = duration * system.highest_omega() / (2 * pi) * steps_per_period;
  const int n_steps = static_cast<int>(std::clamp(wanted, least_steps, most_steps));
  TapResponse response{duration / n_steps, Vector::Zero(n_steps + 1)};
  Stepper stepper(system, response.step);
  stepper.strike(impulse);
  response.watched_peaks.setZero(watched.rows());
  for (int k = 1; k <= n_steps; ++k) {
    const Vector& q = stepper.predict();
    response.displacement[k] = output.dot(q);
    response.watched_peaks = response.watched_peaks.cwiseMax(watched.lazyProduct(q).cwiseAbs());
  }
  if (const auto mode = strongest_mode(system, impulse, output)) {
    response.frequency = mode->damped_omega() / (2 * pi);
    response.logarithmic_decrement =
        logarithmic_decrement(response.displacement, response.step, response.frequency);
  }
  return response;
}

} // namespace lenz::dynamics
