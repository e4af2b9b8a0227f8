#pragma once

#include "lenz/dynamics/modal_basis.h"
#include "lenz/dynamics/system.h"

namespace lenz::dynamics {

/// What tuning or a current may change.
struct Settings {
  std::vector<model::Absorber> absorbers;
  std::vector<double> yield_forces; ///< of each damper; 0 if it has none
};

/// A case's absorbers and dampers on the coordinates of a basis.
class DamperSet {
public:
  /// `bare` is the system of that basis. Collective.
  DamperSet(const model::Case& model, const ModalBasis& basis, const System& bare);

  /// Where a damper's loss factor or yield force is matched [rad/s].
  double omega(int damper) const { return dampers_[damper].omega; }
  /// The motion across a damper: a row for each direction of each link.
  const Matrix& strokes(int damper) const { return dampers_[damper].strokes; }
  /// Equivalent viscous damping, 4F / (πωX) (Jacobsen, 1930): the dashpot that takes as much energy
  /// in a cycle as a yield force does, at the case's amplitude.
  double equivalent_damping(int damper, double yield_force) const {
    return yield_force > 0 ? 4 * yield_force / (pi * omega(damper) * amplitude_) : 0;
  }

  /// The system with all of them acting.
  System attached(System system, const Settings& settings) const;

private:
  struct Element {
    Matrix strokes;
    Matrix roots; ///< rootsᵀ roots is the matrix of a unit coefficient
    double omega = 0;
  };

  void add_damper(const model::Damper& damper, const ModalBasis& basis, const System& bare);

  std::vector<Element> dampers_;
  std::vector<std::pair<Range, Matrix>> absorbers_; ///< their coordinates and strokes
  Matrix stiffness_;
  model::Impedance impedance_;
  double amplitude_;
};

} // namespace lenz::dynamics
