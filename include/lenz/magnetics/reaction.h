#pragma once

#include "lenz/magnetics/magnetostatics.h"

namespace lenz::magnetics {

/// How magnets and iron answer a small added field, such as that of eddy currents. The answer is
/// symmetric, so inductances that include it stay so.
class Reaction {
public:
  /// About the state h of a problem. Collective.
  Reaction(std::shared_ptr<const Magnetostatics> problem, const Vector& h);

  /// The same with each body shifted, as far as that leaves their answers as they were.
  Reaction moved(Points shifts) const {
    Reaction copy = *this;
    copy.shifts_ = std::move(shifts);
    return copy;
  }

  /// Whether the answer is so small that it counts to the first order only.
  bool weak() const { return problem_->weak(); }

  /// This rank's quadrature points in the bodies, and the volume of each of their rows [m³].
  Points points() const;
  const Vector& volumes() const { return space().volumes(); }
  Magnetisation magnetisation(const Vector& polarisation) const {
    return problem_->magnetisation(polarisation).moved(shifts_);
  }

  /// For each column of added B [T] at those points, a polarisation [T] that has the same
  /// field outside the bodies as the one induced. Collective.
  Matrix polarisations(const Matrix& B) const;

private:
  const PotentialSpace& space() const { return problem_->space(); }

  std::shared_ptr<const Magnetostatics> problem_;
  Points shifts_; ///< of each body, or none
  linalg::Solver in_bodies_;
  linalg::Solver everywhere_;
};

} // namespace lenz::magnetics
