#pragma once

#include "lenz/dynamics/friction.h"

#include <Eigen/LU>

namespace lenz::dynamics {

/// A `Stepper` that also follows the system's sliders and its `drive`, if it has any. The first
/// step ends at time 0.
///
/// The currents are then stepped apart from the structure, exactly for speeds that vary linearly
/// over a step, and their force at the end of the step is solved for together with the speeds.
class DrivenStepper {
public:
  DrivenStepper(const System& system, double step);

  void change_step(double step);
  const Vector& predict() { return structure_.predict(); }
  void complete(const Vector& force);
  /// Between steps.
  void keep(const Keeper& keep);

  const Stepper& structure() const { return structure_; }
  /// The rest need a drive. Of the eddy currents on all parts [N].
  Vec3 net_force() const { return -coupling_.rightCols<3>().transpose() * z_; }
  double joule_loss() const { return z_.squaredNorm(); }
  double magnetic_energy() const { return z_.cwiseAbs2().dot(currents_.time_constants) / 2; }

private:
  void set_weights();
  void set_strengths(const Vector& changes);

  void complete_with_drive(const Vector& force);

  Stepper structure_;
  Friction friction_;
  double step_;
  double time_;
  std::vector<model::Strength> strengths_;
  model::Impedance currents_;
  Vector decay_;
  Vector old_weights_;
  Vector new_weights_;
  Vector changes_;  ///< of the strengths from their steady values
  Matrix coupling_; ///< to the motions, in the field of the moment
  Eigen::PartialPivLU<Matrix> speed_solver_;
  Vector z_;
  Vector source_; ///< what z relaxes towards
};

} // namespace lenz::dynamics
