#include "lenz/dynamics/signal.h"

#include <unsupported/Eigen/FFT>

namespace lenz::dynamics {
namespace {

Eigen::ArrayXd hann_window(Index length) {
  return Eigen::ArrayXd::NullaryExpr(length, [length](Index k) {
    return square(std::sin(pi * static_cast<double>(k) / static_cast<double>(length)));
  });
}

} // namespace

Matrix amplitude_spectrum(const Eigen::Ref<const Matrix>& signals, Index length) {
  const Eigen::ArrayXd window = hann_window(length);
  Eigen::FFT<double> fft;
  Matrix power = Matrix::Zero(length / 2, signals.cols());
  ComplexVector transform;
  int n_windows = 0;
  for (Index first = signals.rows() - length; first >= 0; first -= length / 2, ++n_windows)
    for (Index c = 0; c < signals.cols(); ++c) {
      const auto piece = signals.col(c).segment(first, length).array();
      const Vector windowed = window * (piece - piece.mean());
      fft.fwd(transform, windowed);
      power.col(c) += transform.head(length / 2).cwiseAbs2();
    }
  return 2 / window.sum() * (power / n_windows).cwiseSqrt();
}

double ringing_frequency(const Vector& record, double step, std::optional<double> near) {
  Index length = 8;
  while (length < 8 * record.size())
    length *= 2;
  Vector padded = Vector::Zero(length);
  padded.head(record.size()) = record.array() - record.mean();
  ComplexVector transform;
  Eigen::FFT<double>().fwd(transform, padded);

  const double resolution = 1 / (step * static_cast<double>(length));
  double strongest = 0;
  double largest = 0;
  for (Index k = 4 * length / record.size(); k < length / 2; ++k) {
    const double frequency = resolution * static_cast<double>(k);
    const double size = std::abs(transform[k]);
    if (size > largest && size >= std::abs(transform[k - 1]) &&
        (!near || std::abs(frequency / *near - 1) < 0.1)) {
      largest = size;
      strongest = frequency;
    }
  }
  return strongest;
}

std::optional<double> logarithmic_decrement(const Vector& record, double step, double frequency) {
  constexpr int followed_fall = 30; // by this factor, after which noise may count
  // The amplitude at the frequency itself, through a window three periods long, shuts out the
  // other modes and any drift.
  const double period = 1 / (frequency * step);
  const Index length = std::lround(3 * period);
  if (period < 4)
    return std::nullopt;
  const Eigen::ArrayXcd probe =
      hann_window(length) * Eigen::ArrayXcd::NullaryExpr(length, [&](Index k) {
        return std::polar(1.0, -2 * pi * static_cast<double>(k) / period);
      });
  std::vector<double> levels;
  for (Index first = 0; first + length <= record.size();
       first = std::lround(count(levels) * period)) {
    const double level = std::log(std::abs((probe * record.segment(first, length).array()).sum()));
    if (!std::isfinite(level) ||
        (count(levels) >= 2 && level < levels.front() - std::log(followed_fall)))
      break;
    levels.push_back(level);
  }
  if (count(levels) < 2)
    return std::nullopt;
  const Vector periods = Vector::LinSpaced(count(levels), -0.5, 0.5) * (count(levels) - 1);
  return -periods.dot(Eigen::Map<Vector>(levels.data(), count(levels))) / periods.squaredNorm();
}

} // namespace lenz::dynamics
