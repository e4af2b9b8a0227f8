#pragma once

#include "lenz/dynamics/system.h"

/// What the sources of a system's `drive` do to it, without any other load.
namespace lenz::dynamics {

/// mean + Re(first exp(iωt)) + Re(second exp(2iωt)).
struct Periodic {
  Vector mean;
  ComplexVector first;
  ComplexVector second;

  Periodic mapped(const Matrix& map) const { return {map * mean, map * first, map * second}; }
};

/// The periodic steady state under the sources of one frequency, as phasors at 0, ω and 2ω. The
/// motion is damped by the steady field alone.
struct SteadyState {
  ComplexVector speeds; ///< of the drive's coordinates, at ω
  Periodic net_force;   ///< [N]
  Periodic coordinates;
  double joule_loss = 0; ///< the mean [W]
};

SteadyState steady_state(const System& system, double omega);

/// The history from rest and without currents, with a row for each step from time 0.
struct DrivenRecord {
  double step = 0;
  Matrix net_force;  ///< [N]
  Vector joule_loss; ///< [W]
  Matrix outputs;
};

/// `outputs` has a row for each combination of the coordinates that is wanted.
DrivenRecord driven_history(const System& system, const Matrix& outputs, double duration);

} // namespace lenz::dynamics
