#include "lenz/dynamics/driven_stepper.h"

namespace lenz::dynamics {

namespace {

/// Without what is stepped apart from it.
System linear_part(System system) {
  if (system.drive)
    system.dampers = model::Impedance::none(system.size());
  if (system.elements)
    system.elements->sliders.clear();
  return system;
}

} // namespace

DrivenStepper::DrivenStepper(const System& system, double step)
    : structure_(linear_part(system), step),
      friction_(system.elements ? system.elements->sliders : std::vector<Slider>()), step_(step),
      time_(-step) {
  friction_.prepare(structure_);
  if (!system.drive)
    return;
  strengths_ = system.drive->strengths;
  currents_ = system.drive->impedance.as_states();
  z_ = source_ = Vector::Zero(currents_.order());
  coupling_.resize(currents_.order(), system.drive->n_motions());
  changes_.setZero(count(strengths_));
  set_weights();
}

void DrivenStepper::change_step(double step) {
  if (step == step_)
    return;
  step_ = step;
  structure_.change_step(step);
  friction_.prepare(structure_);
  if (!strengths_.empty())
    set_weights();
}

void DrivenStepper::keep(const Keeper& keep) {
  double step = step_;
  keep("step", step);
  change_step(step);
  structure_.keep(keep);
  friction_.keep(keep);
  keep("time", time_);
  keep("currents", z_);
  keep("source", source_);
  keep("strengths", changes_);
  if (!strengths_.empty())
    set_strengths(changes_);
}

void DrivenStepper::set_weights() {
  const Eigen::ArrayXd steps = step_ / currents_.time_constants.array().max(1e-12 * step_);
  decay_ = (-steps).exp();
  new_weights_ = 1 + (-steps).expm1() / steps;
  old_weights_ = 1 - decay_.array() - new_weights_.array();
  set_strengths(changes_);
}

void DrivenStepper::set_strengths(const Vector& changes) {
  changes_ = changes;
  const Index m = coupling_.cols();
  coupling_ = currents_.coupling.leftCols(m);
  for (Index c = 0; c < changes.size(); ++c)
    coupling_ += changes[c] * currents_.coupling.middleCols((c + 1) * m, m);
  const auto G = coupling_.leftCols(m - 3);
  if (m > 3)
    speed_solver_.compute(Matrix::Identity(m - 3, m - 3) +
                          structure_.speed_per_force() *
                              (G.transpose() * new_weights_.asDiagonal() * G));
}

void DrivenStepper::complete(const Vector& force) {
  if (friction_.empty())
    return complete_with_drive(force);
  // The sliders take the eddy currents' force as it was a step before.
  Vector known = force;
  if (!strengths_.empty())
    known -= coupling_.leftCols(force.size()).transpose() * z_;
  complete_with_drive(
      force + friction_.solve(structure_.unforced_speeds() + structure_.speed_per_force() * known));
}

void DrivenStepper::complete_with_drive(const Vector& force) {
  if (strengths_.empty()) {
    structure_.complete(force);
    return;
  }
  const double time = time_ += step_;
  Vector changes(count(strengths_));
  Vector rates(count(strengths_));
  for (int c = 0; c < count(strengths_); ++c) {
    const model::Strength& strength = strengths_[c];
    changes[c] = strength.at(time) - strength.steady();
    // A difference keeps the whole of a change that is over within one step.
    rates[c] = (strength.at(time + step_ / 2) - strength.at(time - step_ / 2)) / step_;
  }
  if (changes != changes_)
    set_strengths(changes);

  z_ = decay_.cwiseProduct(z_) + old_weights_.cwiseProduct(source_);
  source_ = currents_.coupling.rightCols(rates.size()) * rates;
  const auto G = coupling_.leftCols(force.size());
  if (force.size() > 0) {
    const Vector unmoved = force - G.transpose() * (z_ + new_weights_.cwiseProduct(source_));
    source_ += G * speed_solver_.solve(structure_.unforced_speeds() +
                                       structure_.speed_per_force() * unmoved);
  }
  z_ += new_weights_.cwiseProduct(source_);
  structure_.complete(force - G.transpose() * z_);
}

} // namespace lenz::dynamics
