#pragma once

#include "lenz/linalg/solver.h"
#include "lenz/magnetics/sources/magnetisation.h"

namespace lenz::magnetics {

/// Quadratic finite elements for a magnetic scalar potential [T m] in some bodies and the air
/// around them. It is 0 on the faces of the air's box.
///
/// Potentials are distributed vectors. A vector field in the bodies is a column whose rows 3q to
/// 3q + 2 hold the value at this rank's quadrature point q. All but the accessors are collective.
class PotentialSpace {
public:
  PotentialSpace(std::vector<geometry::Solid> bodies, const mesh::Tetrahedra& mesh,
                 const geometry::Box& box);

  const linalg::Layout& layout() const { return laplacian_.layout(); }
  /// The cells of the bodies.
  const std::vector<mesh::Tetrahedron>& cells() const { return cells_; }
  const Points& points() const { return points_; }
  int body_at(int point) const { return cells_[point / mesh::Tetrahedron::n_points].region; }
  /// For each row of a field [m³].
  const Vector& volumes() const { return volumes_; }

  const linalg::LinearSubspace& linear() const { return linear_; }
  /// ∫ ∇u · ∇v over all space.
  const linalg::SymmetricMatrix& laplacian() const { return laplacian_; }
  /// The same, plus ∫ ∇u · χ ∇v over the bodies, with a χ for each point.
  linalg::SymmetricMatrix stiffness(const std::vector<Mat3>& susceptibilities) const;
  /// ∫ ∇u · ∇v over the bodies alone, made regular for loads that sum to 0 on each.
  linalg::SymmetricMatrix body_laplacian() const;

  Matrix gradients(const Matrix& potentials) const;
  /// ∫ F · ∇v of each field F.
  Matrix loads(const Matrix& fields) const;

  /// What a polarisation [T] of the bodies radiates. That of a halved mesh is first summed over
  /// each of its ancestors.
  Magnetisation magnetisation(const Vector& polarisation, bool faint) const;

private:
  std::vector<geometry::Solid> bodies_;
  linalg::SymmetricMatrix laplacian_;
  linalg::LinearSubspace linear_;
  std::vector<mesh::Tetrahedron> cells_;
  std::vector<mesh::Tetrahedron> ancestors_; ///< of those
  Points points_;
  Vector volumes_;
  std::vector<mesh::Tetrahedron::Nodes> gradients_;
  std::vector<int> nodes_; ///< of each cell, as positions in the exchange
  std::vector<int> listed_;
  std::optional<linalg::Exchange> exchange_;
};

} // namespace lenz::magnetics
