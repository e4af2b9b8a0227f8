#pragma once

#include "lenz/dynamics/stepper.h"

namespace lenz::dynamics {

/// Coulomb friction in implicit time steps, solved by projected Gauss-Seidel iteration. Each slider
/// opposes its speed at the end of a step with its yield force, or with less if that is enough to
/// stop it.
class Friction {
public:
  explicit Friction(std::vector<Slider> sliders);

  bool empty() const { return sliders_.empty(); }
  /// Must be called before the first step, and whenever its length changes.
  void prepare(const Stepper& stepper);
  /// The modal force of all sliders, given the speeds that the other forces alone would leave.
  Vector solve(const Vector& free_speeds);
  void keep(const Keeper& keep) { keep("friction", forces_); }

private:
  std::vector<Slider> sliders_;
  Matrix strokes_;
  Matrix mobility_; ///< their speeds per force
  Vector forces_;
  Vector slips_;
};

} // namespace lenz::dynamics
