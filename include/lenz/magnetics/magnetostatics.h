#pragma once

#include "lenz/magnetics/medium.h"
#include "lenz/magnetics/potential_space.h"

namespace lenz::magnetics {

/// The field within magnets and iron, on one mesh. All but the accessors are collective.
///
/// In the bodies μ0 H = −∇u. The coils' field enters as the potential ψ whose gradient fits it best
/// there, and the air has the potential u + ψ. No large terms cancel in the iron this way.
class Magnetostatics {
public:
  Magnetostatics(const model::Sources& sources, const FieldMesh& mesh);

  const PotentialSpace& space() const { return space_; }

  /// Whether no body has a relative permeability above 1.1.
  bool weak() const;
  /// The share of a coil's field in the bodies that no potential fits. It is large if the coil
  /// links a ring of iron.
  double misfit(int coil) const { return misfits_[coil]; }

  /// h = μ0 H [T] in the bodies, with a factor on each coil. Throws a RunError if Newton's method
  /// stalls.
  Vector solve(const std::vector<double>& strengths) const;

  /// The polarisation that h induces [T].
  Vector induced(const Vector& h) const;
  Magnetisation magnetisation(const Vector& polarisation) const {
    return space_.magnetisation(polarisation, weak());
  }
  Vector flux_density(const Vector& h) const { return h + remanence_ + induced(h); }
  /// The matrix of small changes about h.
  linalg::SymmetricMatrix tangent(const Vector& h) const;

private:
  Vector residual(const Vector& u, const Vector& psi) const;

  std::vector<Medium> media_;
  PotentialSpace space_;
  Vector remanence_;
  Matrix coil_potentials_;
  Vector misfits_;
};

} // namespace lenz::magnetics
