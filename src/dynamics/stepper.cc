#include "lenz/dynamics/stepper.h"

#include "lenz/core/dense.h"

#include <unsupported/Eigen/MatrixFunctions>

namespace lenz::dynamics {

Stepper::Stepper(const System& system, double step)
    : scales_(system.scales()), state_matrix_(system.state_matrix()),
      input_matrix_(system.input_matrix()), basis_(state_matrix_),
      partial_(Vector::Zero(system.n_states())), force_(Vector::Zero(system.size())),
      next_(system.n_states() + system.size()) {
  constexpr double max_condition = 1e4;
  const auto [values, vectors] = general_eigenpairs(state_matrix_);
  for (Index k = 0; k < values.size(); ++k)
    basis_.col(k) = values[k].imag() < 0 ? Vector(vectors.col(k).imag()) : vectors.col(k).real();
  inverse_ = inverse_of(basis_);
  // A rigid mode, or one that is critically damped, has too few eigenvectors.
  if (inverse_.size() == 0 || !(inverse_.norm() < max_condition))
    inverse_ = basis_.setIdentity();
  current_ = propagator(step);
}

// The responses to a constant and to a rising force are blocks of one exponential.
std::shared_ptr<const Stepper::Propagator> Stepper::propagator(double step) {
  if (const auto found = known_.find(step); found != known_.end())
    return found->second;
  const Index n = scales_.size();
  const Index states = state_matrix_.rows();
  Matrix generator = Matrix::Zero(states + 2 * n, states + 2 * n);
  generator.topLeftCorner(states, states) = step * state_matrix_;
  generator.block(0, states, states, n) = input_matrix_;
  generator.block(states, states + n, n, n).setIdentity();
  const Matrix flow = n > 0 ? Matrix(generator.exp()) : generator;

  const Matrix decay = flow.topLeftCorner(states, states);
  const Matrix ramp = step * flow.block(0, states + n, states, n);
  const Matrix input = decay * ramp + step * flow.block(0, states, states, n) - ramp;
  Propagator made{step,
                  ramp,
                  Eigen::ArrayX3d::Zero(states, 3),
                  inverse_ * decay * basis_,
                  inverse_ * input,
                  Matrix(n, states + n)};
  made.output.leftCols(states) = basis_.topRows(n);
  made.output.rightCols(n) = ramp.topRows(n);
  made.output = scales_.cwiseInverse().asDiagonal() * made.output;
  if (!basis_.isIdentity(0)) {
    for (Index i = 0; i < states; ++i)
      for (Index j = std::max<Index>(0, i - 1); j < std::min(states, i + 2); ++j)
        made.diagonals(i, 1 + j - i) = made.decay(i, j);
    made.decay.resize(0, 0);
  }
  return known_[step] = std::make_shared<Propagator>(std::move(made));
}

void Stepper::change_step(double step) {
  const Vector before = current_->ramp * force_;
  current_ = propagator(step);
  partial_ += inverse_ * (before - current_->ramp * force_);
}

void Stepper::keep(const Keeper& keep) {
  keep("basis", basis_);
  keep("inverse", inverse_);
  keep("partial_state", partial_);
  keep("force", force_);
  if (keep.restores()) {
    known_.clear();
    current_ = propagator(current_->step);
  }
}

void Stepper::strike(const Vector& impulse) {
  partial_ += inverse_ * (input_matrix_ * impulse);
}

const Vector& Stepper::predict() {
  const Index n = partial_.size();
  if (n == 0)
    return predicted_;
  auto next = next_.head(n);
  next.noalias() = current_->input * force_;
  if (current_->decay.size() > 0) {
    next.noalias() += current_->decay * partial_;
  } else {
    const Eigen::ArrayX3d& diagonals = current_->diagonals;
    next.tail(n - 1).array() += diagonals.col(0).tail(n - 1) * partial_.head(n - 1).array();
    next.array() += diagonals.col(1) * partial_.array();
    next.head(n - 1).array() += diagonals.col(2).head(n - 1) * partial_.tail(n - 1).array();
  }
  partial_ = next;
  next_.tail(force_.size()) = force_;
  predicted_.noalias() = current_->output * next_;
  return predicted_;
}

} // namespace lenz::dynamics
