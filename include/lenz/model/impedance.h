#pragma once

#include "lenz/core/archive.h"

namespace lenz::model {

/// A passive mechanical impedance on coordinates q. The force on them is -Z(s) dq/dt, with
///
///     Z(s) = direct + Σ_k g_k g_kᵀ / (1 + s τ_k),   g_kᵀ = coupling.row(k).
///
/// In time, the force is -direct dq/dt - Σ_k g_k z_k, with τ_k dz_k/dt + z_k = g_kᵀ dq/dt.
struct Impedance {
  Matrix direct;         ///< symmetric and positive semi-definite
  Vector time_constants; ///< τ > 0 [s]
  Matrix coupling;

  /// No force on any of `n` coordinates.
  static Impedance none(Index n) { return {Matrix::Zero(n, n), Vector(0), Matrix(0, n)}; }

  Index size() const { return direct.rows(); }
  Index order() const { return time_constants.size(); }

  ComplexMatrix at(double omega) const;
  /// One entry of its diagonal.
  Complex at(double omega, Index coordinate) const {
    return transformed(Vector::Unit(size(), coordinate)).at(omega)(0, 0);
  }
  Matrix damping(double omega) const { return at(omega).real(); }
  Matrix stiffness(double omega) const { return -omega * at(omega).imag(); }

  /// What it adds to the damping ratio of one coordinate of unit mass, at ω > 0.
  double damping_ratio(int coordinate, double omega) const {
    return at(omega, coordinate).real() / (2 * omega);
  }

  void keep(const Keeper& keep) {
    keep("direct", direct);
    keep("time_constants", time_constants);
    keep("coupling", coupling);
  }

  /// Puts another one beside it.
  Impedance& operator+=(const Impedance& other);

  /// The same impedance with the direct part turned into states of time constant 0.
  Impedance as_states() const;

  /// The same impedance on coordinates p, where q = T p.
  Impedance transformed(const Matrix& T) const {
    return {T.transpose() * direct * T, time_constants, coupling * T};
  }
};

} // namespace lenz::model
