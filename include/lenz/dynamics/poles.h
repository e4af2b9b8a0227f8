#pragma once

#include "lenz/dynamics/system.h"

namespace lenz::dynamics {

/// The pole-residue (complex modal) form of a system between a few ports:
///
///     ẏ = λ y + in f,   u = Re(out y).
///
/// Of a conjugate pair, one is kept.
struct Poles {
  /// `ports` has a row for each combination of the modal coordinates. Poles that the ports hardly
  /// see are left out. The system has no rigid modes.
  Poles(const System& system, const Matrix& ports);

  Index size() const { return lambda.size(); }
  Index n_ports() const { return out.rows(); }
  /// About the largest compliance that each pole causes.
  Vector peaks() const {
    return in.rowwise().norm().array() /
           lambda.real().array().abs().max(1e-12 * lambda.array().abs());
  }
  ComplexMatrix receptance(double omega) const;

  ComplexVector lambda;
  ComplexMatrix in;
  ComplexMatrix out; ///< with columns of unit length
};

} // namespace lenz::dynamics
