#include "lenz/dynamics/impact_test.h"

#include <unsupported/Eigen/FFT>

namespace lenz::dynamics {
namespace {

/// The next length with no prime factor above 5, for which the transform is fast.
Index fast_length(Index least) {
  for (Index length = least;; ++length) {
    Index rest = length;
    for (const Index factor : {2, 3, 5})
      while (rest % factor == 0)
        rest /= factor;
    if (rest == 1 && length % 2 == 0)
      return length;
  }
}

/// The rate at which a window must fall for every hit to end at a thousandth of its peak [1/s].
double window_decay(const std::vector<Hit>& hits, double step) {
  constexpr double at_end = 1e-3;
  double decay = 0;
  for (const Hit& hit : hits)
    if (hit.left_ringing > at_end)
      decay = std::max(decay, std::log(hit.left_ringing / at_end) /
                                  (step * static_cast<double>(hit.response.size())));
  return decay;
}

} // namespace

ImpactFrf estimate_h1(const std::vector<Hit>& hits, double step) {
  constexpr double minus_20_db = 0.01;
  constexpr double minus_60_db = 1e-6;
  Index length = 2;
  for (const Hit& hit : hits)
    length = std::max(length, fast_length(hit.force.size()));
  const Index n = length / 2;
  const double spacing = 2 * pi / (step * static_cast<double>(length));
  ImpactFrf frf;
  frf.decay = window_decay(hits, step);
  const Vector window =
      Eigen::ArrayXd::LinSpaced(length, 0, -frf.decay * step * static_cast<double>(length - 1))
          .exp();
  Eigen::FFT<double> fft;
  const auto spectrum = [&](const Vector& signal) {
    Vector padded = Vector::Zero(length);
    padded.head(signal.size()) = signal.cwiseProduct(window.head(signal.size()));
    ComplexVector transform;
    fft.fwd(transform, padded);
    return ComplexVector(transform.head(n));
  };

  Vector G_ff = Vector::Zero(n);
  Vector G_xx = Vector::Zero(n);
  ComplexVector G_fx = ComplexVector::Zero(n);
  Vector first_pulses = Vector::Zero(n); // their power, which lacks the notches of a double hit
  for (const Hit& hit : hits) {
    const ComplexVector F = spectrum(hit.force);
    const ComplexVector X = spectrum(hit.response);
    G_ff += F.cwiseAbs2();
    G_xx += X.cwiseAbs2();
    G_fx += F.conjugate().cwiseProduct(X);
    first_pulses += spectrum(hit.force.head(hit.pulse_end)).cwiseAbs2();
  }

  const double strongest = first_pulses.maxCoeff();
  Index top = 0;
  first_pulses.maxCoeff(&top);
  while (5 * top < 4 * n && first_pulses[top] > minus_20_db * strongest)
    ++top;
  frf.highest_omega = spacing * static_cast<double>(top);
  std::vector<Index> lines;
  for (Index k = 1; k < n; ++k)
    if (G_ff[k] > std::max(minus_20_db * first_pulses[k], minus_60_db * strongest))
      lines.push_back(k);
  frf.omega = spacing * Vector::LinSpaced(n, 0, static_cast<double>(n - 1))(lines);
  frf.values = G_fx(lines).cwiseQuotient(G_ff(lines));
  if (hits.size() > 1)
    frf.coherence = G_fx(lines).cwiseAbs2().cwiseQuotient(
        G_ff(lines).cwiseProduct(G_xx(lines)).cwiseMax(1e-300));
  return frf;
}

} // namespace lenz::dynamics
