#pragma once

#include "lenz/eddy/conductor_set.h"

namespace lenz::eddy {

/// Where the conductors' meshes are too coarse.
///
/// The error of a field's Joule loss has two parts. One is a quarter of the loss of the difference
/// between the currents from quadratic and from cubic potentials: that is what the cubic ones still
/// miss at a re-entrant edge, and more than they miss elsewhere. The other is twice the loss in the
/// highest polynomial degree that a cell's points can hold, and stands for the error of quadrature.
class ErrorMap {
public:
  explicit ErrorMap(const ConductorSet& conductors);

  /// The errors [W] of each column of the currents `J` that the fields `E` drive. Their places are
  /// kept. Collective.
  Vector add(const Matrix& E, const Matrix& J);
  /// The same for complex fields, each given as its real and imaginary part.
  Vector add_complex(const Matrix& E);

  /// The meshes with those places refined that hold most of the error, counting the fields whose
  /// errors are above what is `allowed` for them. Collective.
  ConductorMeshes refined_meshes(const Vector& allowed) const;

private:
  /// A row for each of `places_`.
  Matrix place_errors(const Matrix& E, const Matrix& J) const;
  Vector sums(const Matrix& errors) const;
  /// Returns their sums.
  Vector keep(const Matrix& errors);

  const ConductorSet& conductors_;
  std::vector<int> first_place_{0};
  std::vector<int> places_; ///< of each of this rank's cells in turn, through all conductors
  Matrix kept_;
};

} // namespace lenz::eddy
