#pragma once

#include "lenz/fem/assembly.h"
#include "lenz/linalg/solver.h"
#include "lenz/magnetics/field_mesh.h"
#include "lenz/magnetics/sources/magnetisation.h"

namespace lenz::magnetics {

/// Quadratic finite elements for a magnetic scalar potential [T m] in some bodies and the air
/// around them. It is 0 on the faces of the air's box.
///
/// Potentials are distributed vectors. A vector field in the bodies is a column whose rows 3q to
/// 3q + 2 hold the value at this rank's quadrature point q. All but the accessors are collective.
class PotentialSpace {
public:
  PotentialSpace(std::vector<geometry::Solid> bodies, const FieldMesh& mesh);

  const linalg::Layout& layout() const { return laplacian_.layout(); }
  /// The corners of each cell of the bodies.
  const std::vector<PolarisedCell::PointVectors>& corners() const { return corners_; }
  const Points& points() const { return at_->points; }
  int body_at(int point) const { return origins_[point / points_per_origin_].body; }
  /// For each row of a field [m³].
  const Vector& volumes() const { return volumes_; }

  /// For multigrid.
  const linalg::Transfer& from_linear() const { return from_linear_; }
  /// ∫ ∇u · ∇v over all space.
  const linalg::SymmetricMatrix& laplacian() const { return laplacian_; }
  /// The same, plus ∫ ∇u · χ ∇v over the bodies, with a χ for each point.
  linalg::SymmetricMatrix stiffness(const std::vector<Mat3>& susceptibilities) const;
  /// ∫ ∇u · ∇v over the bodies alone, made regular for loads that sum to 0 on each.
  linalg::SymmetricMatrix body_laplacian() const;

  Matrix gradients(const Matrix& potentials) const { return gradient_ * potentials; }
  /// ∫ F · ∇v of each field F.
  Matrix loads(const Matrix& fields) const { return gradient_.integrate(fields); }

  /// What a polarisation [T] of the bodies radiates. It is first summed over each coarse cell.
  Magnetisation magnetisation(const Vector& polarisation, bool faint) const;

private:
  std::vector<geometry::Solid> bodies_;
  linalg::SymmetricMatrix laplacian_;
  linalg::Transfer from_linear_;
  std::shared_ptr<const fem::QuadraturePoints> at_;
  fem::Gradient gradient_;
  Vector volumes_;
  std::vector<PolarisedCell::PointVectors> corners_;
  std::vector<PolarisedCell> origins_; ///< the coarse cells of the bodies, without moments
  int points_per_origin_ = 0;
};

} // namespace lenz::magnetics
