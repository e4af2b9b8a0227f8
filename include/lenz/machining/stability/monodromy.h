#pragma once

#include "lenz/dynamics/poles.h"
#include "lenz/machining/stability/linear_cut.h"

#include <Eigen/LU>

namespace lenz::machining {

/// The monodromy operator of a cut's delay equation: the linear map that takes its state through
/// one period. The state holds the poles' values and the ports' motion over the period before.
///
/// It is discretised by piecewise Gauss collocation. On each piece of the time in the cut, the
/// force is a polynomial through `n_points` Gauss points, and the poles are integrated exactly.
/// Where no tooth cuts they take one step.
class Monodromy {
public:
  static constexpr int n_points = 8;
  /// Motions up to `omega` [rad/s] are resolved. Throws a RunError if that takes too many pieces.
  Monodromy(const dynamics::Poles& poles, const LinearCut& cut, double omega);

  Index size() const { return 2 * poles_.size() + history_size(); }
  /// `forces` gets a column for each Gauss point, unless it is null.
  Vector apply(const Vector& state, Matrix* forces = nullptr) const;

  /// The frequency [Hz] at which an eigenvector's motion is strongest.
  double strongest_frequency(Complex multiplier, const ComplexVector& vector) const;

private:
  /// The poles' response over a piece of one duration. Their values are split in real and imaginary
  /// parts, and those of the ports are listed point by point.
  struct Propagator {
    ComplexVector decay;
    Matrix input;  ///< from the forces to the poles at the end
    Matrix free;   ///< from the poles at the start to the motion
    Matrix forced; ///< from the forces to the motion
    Matrix free_speed;
    Matrix forced_speed;
  };
  /// A delayed term: the motion of an earlier piece, in a history of two periods.
  struct Recall {
    int point;
    int piece;
    Eigen::Matrix<double, n_points, 1> weights;
    Matrix matrix;
  };
  struct Piece {
    double from;
    double to;
    int propagator;
    ComplexVector coast; ///< the poles' factors over the gap before it
    std::array<Matrix, n_points> now;
    std::array<Matrix, n_points> damping;
    std::vector<Recall> recalls;
    Eigen::PartialPivLU<Matrix> coupling;
  };

  Index piece_size() const { return n_points * poles_.n_ports(); }
  Index history_size() const { return count(pieces_) * piece_size(); }
  Propagator propagate(double duration, bool speeds) const;
  void fill(Piece& piece, const LinearCut& cut);
  Recall recall(int point, double angle, const Matrix& matrix) const;

  const dynamics::Poles& poles_;
  double spindle_speed_;
  double period_;
  double omega_;
  std::vector<Propagator> propagators_;
  std::vector<Piece> pieces_;
};

} // namespace lenz::machining
