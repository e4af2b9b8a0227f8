#pragma once

#include "lenz/core/communicator.h"
#include "lenz/model/drive.h"
#include "lenz/model/parts.h"

namespace lenz::dynamics {

/// Dry friction across some combinations of the coordinates, of the same size in all directions.
struct Slider {
  Matrix strokes;
  double force = 0;
  double damping = 0; ///< what stands for it in all but a transient
};

/// What absorbers and mechanical dampers add to a system.
struct Elements {
  Matrix stiffness;
  model::Impedance impedance;
  std::vector<Slider> sliders;
};

/// Modes of unit mass and what acts on them:  q̈ + (2ζω + Ω G) q̇ + (ω² + K) q + Z(s) q̇ = f.
///
/// Its state is x = (w q, q̇, √τ z) with w = ω, or 1 for a rigid mode, and z the dampers' states.
/// Rigid modes and K aside, |x|² / 2 is the stored energy.
///
/// A complex measured mode responds to all forces on it through the factor Re g + Im g s / ω. Its
/// entry of q̇ in the state lacks the term Im g f / ω, which cancels over the modes of one
/// measurement, so the speeds of all points are right.
struct System {
  Vector omega;
  Vector damping_ratios;
  Range residual;           ///< the coordinates that only stand for omitted modes
  model::Impedance dampers; ///< the eddy currents
  /// If sources vary: the eddy currents in time, of which `dampers` are the steady field's part.
  std::optional<model::Drive> drive;
  /// The absorbers' own coordinates. Without `elements` they are idle, and nothing acts on them.
  Range absorbers;
  std::optional<Elements> elements;
  Matrix gyroscopic; ///< G, or empty
  double spindle_speed = 0;
  ComplexVector gains;     ///< g of each coordinate; empty if all are 1
  Range measured_residual; ///< the coordinates that stand for modes outside a measured band

  Index size() const { return omega.size(); }
  Index n_states() const {
    return 2 * size() + dampers.order() + (elements ? elements->impedance.order() : 0);
  }
  /// All forces of the speeds, as one impedance whose direct part need not be symmetric.
  model::Impedance impedance() const;
  /// ω² + K.
  Matrix stiffness() const;
  /// The factors w.
  Vector scales() const { return (omega.array() > 0).select(omega, 1); }
  /// A in ẋ = A x + B f.
  Matrix state_matrix() const;
  /// B, which gives (0, f, 0) unless there are complex modes.
  Matrix input_matrix() const;
  /// Whether a coordinate only stands for omitted modes, computed or measured.
  bool is_residual(int i) const { return residual.contains(i) || measured_residual.contains(i); }
  /// The coordinates that are real modes, by ascending frequency.
  std::vector<int> real_modes() const;
  /// The highest frequency of a real mode, with the springs on it, or of an absorber [rad/s].
  double highest_omega() const;

  /// Restoring needs a system of the same case, whose drive has the strengths.
  void keep(const Keeper& keep);
};

/// Joins computed modes, of which the first `n_natural` are real, with measured ones and some idle
/// coordinates for absorbers. There are no dampers yet.
System join_modes(const Vector& omega, const Vector& damping_ratios, int n_natural,
                  const std::vector<model::MeasuredMode>& measured, int n_idle = 0);

/// A free vibration exp(λ t), with λ = ω (−ζ ± i √(1 − ζ²)).
struct CoupledMode {
  double omega;
  double damping_ratio;
  int coordinate; ///< the one that holds most of its kinetic energy

  double damped_omega() const { return omega * std::sqrt(1 - square(damping_ratio)); }
};

/// The complex modes, from the eigenvalues of the state matrix: those that oscillate, ascending,
/// without those that are mostly residual.
std::vector<CoupledMode> coupled_modes(const System& system);

/// The phasor of the coordinates under a modal force at ω > 0 [rad/s].
ComplexVector harmonic_deflection(const System& system, const ComplexVector& force, double omega);

/// The receptance [m/N] from one modal load pattern to another, at ω [rad/s].
Complex receptance(const System& system, const Vector& input, const Vector& output, double omega);

/// The deflection under a steady modal force. Rigid modes are left out: a free part accelerates.
Vector static_deflection(const System& system, const Vector& force);

} // namespace lenz::dynamics
