#include "lenz/machining/stability/monodromy.h"

#include "lenz/core/quadrature.h"
#include "lenz/core/units.h"

#include <fmt/format.h>

namespace lenz::machining {
namespace {

constexpr int n_points = Monodromy::n_points;
using PointValues = Eigen::Matrix<Complex, 1, n_points>;

const Quadrature& piece_rule() {
  static const Quadrature rule = gauss_rule(n_points);
  return rule;
}

/// ∫ exp(z (t − s)) L(s) ds from 0 to t, for the Lagrange polynomial L of each Gauss point.
PointValues exponential_weights(Complex z, double t) {
  constexpr int series_terms = 26; // enough for full precision at |x| ≤ 2
  static const Eigen::Matrix<double, n_points, n_points> coefficients = [] {
    Eigen::Matrix<double, n_points, n_points> powers;
    for (int r = 0; r < n_points; ++r)
      powers.col(r) = piece_rule().points.array().pow(r);
    return powers.inverse().eval();
  }();
  // The same integrals of the powers of s / t obey a recurrence, which is stable upwards for a
  // large exponent and downwards for a small one.
  const Complex x = z * t;
  PointValues moments;
  if (std::norm(x) > 4) {
    const Complex inverse = 1.0 / x;
    moments[0] = (std::exp(x) - 1.0) * inverse;
    for (int r = 1; r < n_points; ++r)
      moments[r] = (static_cast<double>(r) * moments[r - 1] - 1.0) * inverse;
  } else {
    Complex moment = 0;
    for (int r = series_terms; r > 0; --r) {
      moment = (x * moment + 1.0) / static_cast<double>(r);
      if (r <= n_points)
        moments[r - 1] = moment;
    }
  }
  double power = 1;
  for (Complex& moment : moments)
    moment *= power *= t;
  return moments.lazyProduct(coefficients);
}

/// The real matrix that takes (Re y, Im y) to Re(A y).
Matrix real_part_of(const ComplexMatrix& A) {
  Matrix parts(A.rows(), 2 * A.cols());
  parts << A.real(), -A.imag();
  return parts;
}

Matrix stacked(const ComplexMatrix& A) {
  Matrix parts(2 * A.rows(), A.cols());
  parts << A.real(), A.imag();
  return parts;
}

void scale_poles(const ComplexVector& factors, Vector& y) {
  const Index n = factors.size();
  for (Index k = 0; k < n; ++k) {
    const Complex product = factors[k] * Complex(y[k], y[n + k]);
    y[k] = product.real();
    y[n + k] = product.imag();
  }
}

} // namespace

Monodromy::Monodromy(const dynamics::Poles& poles, const LinearCut& cut, double omega)
    : poles_(poles), spindle_speed_(cut.spindle_speed()), period_(cut.period()), omega_(omega) {
  constexpr double max_size = 100'000;
  const double longest = 2 * pi * spindle_speed_ / omega;
  if (period_ / longest * static_cast<double>(piece_size()) > max_size)
    throw RunError(fmt::format("at {:.4g} rpm a period of the cut holds {:.0f} waves, too many for "
                               "Floquet's method.\nUse method = \"zero_order\", which is accurate "
                               "there.",
                               spindle_speed_ / units::rpm, period_ / longest));

  double reached = cut.intervals().back().to - period_;
  for (const auto [from, to] : cut.intervals()) {
    const int n = static_cast<int>(std::ceil((to - from) / longest));
    const double length = (to - from) / n;
    if (pieces_.empty() || std::abs(pieces_.back().to - pieces_.back().from - length) > 1e-12)
      propagators_.push_back(propagate(length / spindle_speed_, cut.damped()));
    for (int k = 0; k < n; ++k) {
      const double start = from + k * length;
      pieces_.push_back({start, start + length, count(propagators_) - 1,
                         ((start - reached) / spindle_speed_ * poles.lambda).array().exp()});
      reached = start + length;
    }
  }
  for (Piece& piece : pieces_)
    fill(piece, cut);
}

Monodromy::Propagator Monodromy::propagate(double duration, bool speeds) const {
  const Index n = poles_.size();
  const Index d = poles_.n_ports();
  const ComplexVector z = duration * poles_.lambda;
  ComplexMatrix weights(n, n_points * n_points);
  ComplexMatrix input(n, piece_size());
  ComplexMatrix free(piece_size(), n);
  ComplexMatrix residues(d * d, n);
  for (Index k = 0; k < n; ++k) {
    const PointValues whole = duration * exponential_weights(z[k], 1);
    for (int i = 0; i < n_points; ++i) {
      const double t = piece_rule().points[i];
      weights.block<1, n_points>(k, n_points * i) = duration * exponential_weights(z[k], t);
      input.block(k, d * i, 1, d) = whole[i] * poles_.in.row(k);
      free.block(d * i, k, d, 1) = std::exp(z[k] * t) * poles_.out.col(k);
    }
    residues.col(k) = poles_.out.col(k).lazyProduct(poles_.in.row(k)).reshaped();
  }
  const auto in_blocks = [&](const ComplexMatrix& sources) {
    const Matrix blocks = real_part_of(sources) * stacked(weights);
    Matrix matrix(piece_size(), piece_size());
    for (int b = 0; b < n_points * n_points; ++b)
      matrix.block(d * (b / n_points), d * (b % n_points), d, d) = blocks.col(b).reshaped(d, d);
    return matrix;
  };
  Propagator result{z.array().exp(), stacked(input), real_part_of(free), in_blocks(residues)};
  if (speeds) {
    result.free_speed = real_part_of(free * poles_.lambda.asDiagonal());
    result.forced_speed = in_blocks(residues * poles_.lambda.asDiagonal());
  }
  return result;
}

void Monodromy::fill(Piece& piece, const LinearCut& cut) {
  const Index d = poles_.n_ports();
  const Propagator& propagator = propagators_[piece.propagator];
  Matrix coupling = Matrix::Identity(piece_size(), piece_size());
  for (int i = 0; i < n_points; ++i) {
    const double angle = piece.from + piece_rule().points[i] * (piece.to - piece.from);
    CutTerms terms = cut.at(angle);
    coupling.middleRows(d * i, d) -= terms.now * propagator.forced.middleRows(d * i, d);
    if (propagator.forced_speed.size() > 0)
      coupling.middleRows(d * i, d) -= terms.damping * propagator.forced_speed.middleRows(d * i, d);
    for (const auto& [lag, matrix] : terms.delayed)
      piece.recalls.push_back(recall(i, angle - lag, matrix));
    piece.now[i] = std::move(terms.now);
    piece.damping[i] = std::move(terms.damping);
  }
  piece.coupling.compute(coupling);
}

// An earlier tooth stood in the same place, so the angle lies within some piece.
Monodromy::Recall Monodromy::recall(int point, double angle, const Matrix& matrix) const {
  const bool earlier = angle < pieces_.front().from;
  angle += earlier ? period_ : 0;
  const auto piece = std::partition_point(pieces_.begin(), pieces_.end() - 1,
                                          [&](const Piece& other) { return other.to < angle; });
  const double t = std::clamp((angle - piece->from) / (piece->to - piece->from), 0.0, 1.0);
  return {point, static_cast<int>(piece - pieces_.begin()) + (earlier ? 0 : count(pieces_)),
          lagrange_values(piece_rule().points, t), matrix};
}

Vector Monodromy::apply(const Vector& state, Matrix* forces) const {
  const Index d = poles_.n_ports();
  Vector y = state.head(2 * poles_.size());
  Matrix history = Matrix::Zero(d, 2 * n_points * count(pieces_));
  history.reshaped().head(history_size()) = state.tail(history_size());
  if (forces != nullptr)
    forces->resize(d, n_points * count(pieces_));
  Vector speeds;
  Vector loads(piece_size());
  Vector force(piece_size());
  Vector recalled(d);
  for (int p = 0; p < count(pieces_); ++p) {
    const Piece& piece = pieces_[p];
    const Propagator& propagator = propagators_[piece.propagator];
    Eigen::Map<Vector> motion(&history(0, n_points * (count(pieces_) + p)), piece_size());
    scale_poles(piece.coast, y);
    motion.noalias() = propagator.free * y;
    for (int i = 0; i < n_points; ++i)
      loads.segment(d * i, d) = piece.now[i].lazyProduct(motion.segment(d * i, d));
    if (propagator.free_speed.size() > 0) {
      speeds.noalias() = propagator.free_speed * y;
      for (int i = 0; i < n_points; ++i)
        loads.segment(d * i, d) += piece.damping[i].lazyProduct(speeds.segment(d * i, d));
    }
    for (const Recall& recall : piece.recalls) {
      recalled = history.middleCols<n_points>(n_points * recall.piece).lazyProduct(recall.weights);
      loads.segment(d * recall.point, d) += recall.matrix.lazyProduct(recalled);
    }
    force = piece.coupling.solve(loads);
    motion.noalias() += propagator.forced * force;
    scale_poles(propagator.decay, y);
    y.noalias() += propagator.input * force;
    if (forces != nullptr)
      forces->middleCols<n_points>(n_points * p) = force.reshaped(d, n_points);
  }
  Vector next(size());
  next << y, history.reshaped().tail(history_size());
  return next;
}

// The motion holds the frequencies (arg μ + 2π k) / period. That at each is the receptance times
// the force's Fourier coefficient, since the force, unlike the motion, is 0 between the pieces.
double Monodromy::strongest_frequency(Complex multiplier, const ComplexVector& vector) const {
  Matrix real;
  Matrix imaginary;
  apply(vector.real(), &real);
  apply(vector.imag(), &imaginary);
  const ComplexMatrix forces = real + Complex(0, 1) * imaginary;
  const int highest = 1 + static_cast<int>(omega_ / spindle_speed_ * period_ / (2 * pi));
  double strongest = 0;
  double largest = 0;
  ComplexVector phases(forces.cols());
  for (int k = -highest; k <= highest; ++k) {
    const double rate = (std::arg(multiplier) + 2 * pi * k) / period_;
    for (Index q = 0; q < phases.size(); ++q) {
      const Piece& piece = pieces_[q / n_points];
      const double length = piece.to - piece.from;
      phases[q] = std::polar(length * piece_rule().weights[q % n_points],
                             -rate * (piece.from + length * piece_rule().points[q % n_points]));
    }
    const ComplexVector coefficient = forces.lazyProduct(phases);
    const double size = poles_.receptance(rate * spindle_speed_).lazyProduct(coefficient).norm();
    if (size > largest) {
      largest = size;
      strongest = std::abs(rate) * spindle_speed_ / (2 * pi);
    }
  }
  return strongest;
}

} // namespace lenz::machining
