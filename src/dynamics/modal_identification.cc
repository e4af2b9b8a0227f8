#include "lenz/dynamics/modal_fit.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace lenz::dynamics {
namespace {

using model::FittedMode;
using Modes = std::vector<FittedMode>;

/// ω times a receptance. That weighs all modes of equal mass and damping ratio nearly alike.
ComplexVector mobility_of(const FittedMode& mode, const Vector& omega) {
  return omega.unaryExpr([&](double w) {
    return w * FittedMode{mode.omega, mode.damping_ratio, 1}.at(w);
  });
}

/// Real and imaginary parts in turn, so that least squares give real factors.
Eigen::Map<const Vector> as_reals(const ComplexVector& values) {
  return {reinterpret_cast<const double*>(values.data()), 2 * values.size()};
}

/// The best constants and quadratures for given poles, which it writes into the modes. Three more
/// columns stand for the flexibility and damping above the band, and the inertia below it.
struct LinearFit {
  Matrix basis; ///< with columns of unit length
  Eigen::LDLT<Matrix> gram;
  double largest_share = 0; ///< of one mode, as the norm of its mobility
  ComplexVector residual;

  LinearFit(Modes& modes, const Vector& omega, const ComplexVector& mobility)
      : basis(2 * omega.size(), 2 * count(modes) + 3), residual(omega.size()) {
    const int n = count(modes);
    const ComplexVector s = Complex(0, 1) * omega;
    for (int k = 0; k < n; ++k) {
      const ComplexVector shape = mobility_of(modes[k], omega);
      basis.col(2 * k) = as_reals(shape);
      basis.col(2 * k + 1) = as_reals(shape.cwiseProduct(s)) / modes[k].omega;
    }
    basis.col(2 * n) = as_reals(omega.cast<Complex>());
    basis.col(2 * n + 1) = as_reals(s.cwiseProduct(omega));
    basis.col(2 * n + 2) = as_reals(omega.cwiseInverse().cast<Complex>());
    const Vector lengths = basis.colwise().norm();
    basis *= lengths.cwiseInverse().asDiagonal();
    gram.compute(basis.transpose() * basis + 1e-12 * Matrix::Identity(basis.cols(), basis.cols()));
    const Vector shares = gram.solve(basis.transpose() * as_reals(mobility));
    for (int k = 0; k < n; ++k) {
      modes[k].constant = shares[2 * k] / lengths[2 * k];
      modes[k].quadrature = shares[2 * k + 1] / lengths[2 * k + 1];
      largest_share = std::max(largest_share, shares.segment<2>(2 * k).norm());
    }
    Vector::Map(reinterpret_cast<double*>(residual.data()), basis.rows()) =
        as_reals(mobility) - basis * shares;
  }
};

/// The derivatives of the modes' mobility by the logarithms of each ω and ζ, but for terms that a
/// change of the constants can make.
Matrix pole_slopes(const Modes& modes, const Vector& omega) {
  Matrix slopes(2 * omega.size(), 2 * count(modes));
  for (int k = 0; k < count(modes); ++k) {
    const FittedMode& mode = modes[k];
    const ComplexVector change =
        -mobility_of(mode, omega).cwiseProduct(omega.unaryExpr([&](double w) {
          return mode.at(w);
        }));
    const ComplexVector by_damping =
        Complex(0, 2 * mode.damping_ratio * mode.omega) * change.cwiseProduct(omega);
    slopes.col(2 * k) = 2 * square(mode.omega) * as_reals(change) + as_reals(by_damping);
    slopes.col(2 * k + 1) = as_reals(by_damping);
  }
  return slopes;
}

/// Levenberg and Marquardt's method on the logarithms of ω and ζ, with the constants eliminated.
/// `lambda` is Marquardt's damping parameter.
LinearFit polish(Modes& modes, const Vector& omega, const ComplexVector& mobility) {
  constexpr int max_iterations = 60;
  constexpr double max_lambda = 1e6;
  constexpr double max_omega_step = 0.2;
  constexpr double least_ratio = 1e-6;
  constexpr double greatest_ratio = 0.7;
  constexpr double converged = 1e-5;
  LinearFit best(modes, omega, mobility);
  double lambda = 1e-3;
  for (int iteration = 0; iteration < max_iterations && lambda < max_lambda; ++iteration) {
    Matrix slopes = pole_slopes(modes, omega);
    slopes -= best.basis * best.gram.solve(best.basis.transpose() * slopes);
    Matrix normal = slopes.transpose() * slopes;
    normal.diagonal() *= 1 + lambda;
    const Vector step = normal.ldlt().solve(slopes.transpose() * as_reals(best.residual));

    Modes trial = modes;
    for (int k = 0; k < count(modes); ++k) {
      trial[k].omega *= std::exp(std::clamp(step[2 * k], -max_omega_step, max_omega_step));
      trial[k].damping_ratio =
          std::clamp(trial[k].damping_ratio * std::exp(std::clamp(step[2 * k + 1], -1.0, 1.0)),
                     least_ratio, greatest_ratio);
    }
    LinearFit fit(trial, omega, mobility);
    const double gain = 1 - fit.residual.norm() / best.residual.norm();
    lambda *= gain > 0 ? 0.2 : 10;
    if (gain > 0) {
      modes = trial;
      best = std::move(fit);
    }
    if (std::abs(gain) < converged)
      break;
  }
  return best;
}

/// The single mode that best matches one of the highest peaks of a residual.
FittedMode strongest_remaining(const Vector& omega, const ComplexVector& residual) {
  constexpr int max_peaks = 30;
  const Vector sizes = residual.cwiseAbs();
  std::vector<Index> peaks;
  for (Index k = 1; k + 1 < sizes.size(); ++k)
    if (sizes[k] >= sizes[k - 1] && sizes[k] >= sizes[k + 1])
      peaks.push_back(k);
  std::sort(peaks.begin(), peaks.end(), [&](Index a, Index b) { return sizes[a] > sizes[b]; });
  peaks.resize(std::min(count(peaks), max_peaks));

  FittedMode best{omega[omega.size() / 2], 0.05};
  double most = 0;
  for (const Index k : peaks)
    for (double ratio = 0.1; ratio * omega[k] > (omega[k + 1] - omega[k]) / 6; ratio /= 3) {
      const FittedMode mode{omega[k], ratio};
      if (const double match = std::abs(mobility_of(mode, omega).normalized().dot(residual));
          match > most) {
        most = match;
        best = mode;
      }
    }
  return best;
}

/// The bins within some way of a frequency.
Eigen::ArithmeticSequence<Index, Index> bins_around(const Vector& omega, double middle,
                                                    double reach, Index least) {
  const auto bin = [&](double w) {
    return std::lower_bound(omega.begin(), omega.end(), w) - omega.begin();
  };
  const Index first = std::max<Index>(0, bin(middle - reach) - least);
  return Eigen::seqN(first, std::min(omega.size(), bin(middle + reach) + least) - first);
}

/// Whether the last of some modes is real: apart from the others, wider than a spike, and far above
/// the noise around it. `gain` is by how much it lowered the squared residual.
bool stands_out(const Modes& modes, const Vector& omega, const LinearFit& fit, double gain) {
  constexpr int noise_bins = 30; // on each side
  constexpr int signal_to_noise = 60;
  const FittedMode& mode = modes.back();
  const double bin_width = (omega[omega.size() - 1] - omega[0]) / static_cast<double>(omega.size());
  const auto twin = [&](const FittedMode& other) {
    return std::abs(other.omega - mode.omega) <
           std::max(2 * bin_width,
                    0.5 * std::min(mode.damping_ratio, other.damping_ratio) * mode.omega);
  };
  const ComplexVector near = fit.residual(bins_around(omega, mode.omega, 0, noise_bins));
  const Index n = near.size() - 1;
  const double noise = (near.head(n) - near.tail(n)).squaredNorm() / (2.0 * static_cast<double>(n));
  return gain > signal_to_noise * noise && mode.damping_ratio * mode.omega > bin_width / 100 &&
         std::none_of(modes.begin(), modes.end() - 1, twin);
}

/// Whether the last of some modes is a resonance whose receptance rivals that of the others. A slow
/// one can set the stability limit with next to no share of the mobility.
bool is_compliant(const Modes& modes, const Vector& omega) {
  constexpr double resonant = 0.2; // the damping ratio below which it is
  constexpr double rivalling = 0.05;
  const auto peak = [](const FittedMode& mode) { return std::abs(mode.at(mode.omega)); };
  const FittedMode& last = modes.back();
  return last.damping_ratio < resonant && omega[0] < last.omega &&
         last.omega < omega[omega.size() - 1] &&
         std::all_of(modes.begin(), modes.end(),
                     [&](const FittedMode& other) { return peak(last) > rivalling * peak(other); });
}

} // namespace

Index noisy_first_bins(const model::Receptance& measured) {
  constexpr double low_band = 0.15; // of the highest frequency
  constexpr double falling = 0.8;   // the power of a window over that of the one before
  const auto level = [&](Index first, Index last) {
    return measured.values.segment(first, last - first).squaredNorm() /
           static_cast<double>(last - first);
  };
  const auto window_end = [](Index first) { return first + std::max<Index>(8, first / 3); };
  const Index n = measured.omega.size();
  for (Index first = 0;; first = window_end(first)) {
    const Index middle = window_end(first);
    if (window_end(middle) > n || measured.omega[middle] > low_band * measured.omega[n - 1] ||
        level(middle, window_end(middle)) > falling * level(first, middle))
      return first;
  }
}

Modes identify_modes(const model::Receptance& measured, int max_modes) {
  constexpr int max_misses = 5;
  constexpr int bins_per_mode = 8;
  constexpr double exact_fit = 3e-4; // of the whole mobility, as is the next
  constexpr double least_gain = 0.01;
  const Vector& omega = measured.omega;
  const ComplexVector mobility = measured.values.cwiseProduct(omega);
  const double whole = mobility.norm();
  Modes modes;
  LinearFit fit(modes, omega, mobility);
  Vector open = Vector::Ones(omega.size()); // 0 where a mode was tried in vain
  for (int misses = 0; misses < max_misses &&
                       count(modes) < std::min<Index>(max_modes, omega.size() / bins_per_mode) &&
                       fit.residual.norm() > exact_fit * whole;) {
    const FittedMode guess = strongest_remaining(omega, fit.residual.cwiseProduct(open));
    Modes more = modes;
    more.push_back(guess);
    LinearFit better = polish(more, omega, mobility);
    const double gain = fit.residual.squaredNorm() - better.residual.squaredNorm();
    // Modes that cancel each other only patch up the shape of a single peak.
    const bool cancelling = better.largest_share > 2 * whole;
    if (!cancelling && (gain > square(least_gain * whole) || is_compliant(more, omega)) &&
        stands_out(more, omega, better, gain)) {
      modes = more;
      fit = std::move(better);
    } else {
      open(bins_around(omega, guess.omega, 2 * guess.damping_ratio * guess.omega, 10)).setZero();
      ++misses;
    }
  }
  return modes;
}

} // namespace lenz::dynamics
