#pragma once

#include "lenz/dynamics/system.h"

#include <map>
#include <memory>

namespace lenz::dynamics {

/// An exponential integrator with a first-order hold: it is exact for modal forces that vary
/// linearly over each step, however stiff the system is. Its matrices are blocks of one matrix
/// exponential (Van Loan, 1978).
///
/// A force that depends on the motion is handled in two calls: `predict` gives the coordinates at
/// the end of the step if the force stayed as it was, and `complete` takes the force found there.
class Stepper {
public:
  /// Starts at rest and without force.
  Stepper(const System& system, double step);

  /// Between steps. The matrices of each length are kept, so there should be few.
  void change_step(double step);

  /// Between steps, with the step that it had.
  void keep(const Keeper& keep);

  /// Adds a sudden modal impulse.
  void strike(const Vector& impulse);

  const Vector& predict();
  void complete(const Vector& force) { force_ = force; }

  /// Between the two calls: the speeds at the end of the step are the first plus the second times
  /// the force there.
  Vector unforced_speeds() const {
    return basis_.middleRows(scales_.size(), scales_.size()) * partial_;
  }
  Eigen::Block<const Matrix> speed_per_force() const {
    return current_->ramp.middleRows(scales_.size(), scales_.size());
  }
  Vector predicted_speeds() const { return unforced_speeds() + speed_per_force() * force_; }

  /// The state of `System` after the last completed step.
  Vector state() const { return basis_ * partial_ + current_->ramp * force_; }
  Vector coordinates() const { return state().head(scales_.size()).cwiseQuotient(scales_); }

private:
  struct Propagator {
    double step;
    Matrix ramp; ///< the state's response to a force that rises from 0 to 1 over a step
    /// The transition matrix of the partial state: its three diagonals if it is tridiagonal, as in
    /// the basis of eigenvectors, and else `decay`.
    Eigen::ArrayX3d diagonals;
    Matrix decay;
    Matrix input;  ///< from the force to the next partial state
    Matrix output; ///< from that and the force to the prediction
  };

  std::shared_ptr<const Propagator> propagator(double step);

  Vector scales_;
  Matrix state_matrix_;
  Matrix input_matrix_;
  /// The eigenvectors' real and imaginary parts, in which a step costs least, or else the identity.
  Matrix basis_;
  Matrix inverse_;
  std::map<double, std::shared_ptr<const Propagator>> known_;
  std::shared_ptr<const Propagator> current_;
  Vector partial_; ///< the state without the part due to the newest force, in the basis
  Vector force_;
  Vector next_; ///< the partial state and the force
  Vector predicted_;
};

} // namespace lenz::dynamics
