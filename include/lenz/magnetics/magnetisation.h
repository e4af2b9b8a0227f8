#pragma once

#include "lenz/geometry/solid.h"
#include "lenz/magnetics/field.h"
#include "lenz/mesh/tetrahedra.h"

#include <map>

namespace lenz::magnetics {

/// A cell whose region is a body.
struct PolarisedCell : mesh::Tetrahedron {
  /// Polarisation times volume at each quadrature point [T m³].
  PointVectors moments;
};

/// The field in free space of the polarisation that has been induced in some bodies.
///
/// It is smooth outside them and more accurate than a finite-element gradient, and the mesh need
/// not reach where it is wanted.
class Magnetisation {
public:
  Magnetisation() = default;
  Magnetisation(const std::vector<geometry::Solid>& bodies,
                const std::vector<PolarisedCell>& cells);

  /// Where they were before any move.
  const std::vector<PolarisedCell>& cells(int body) const;
  /// The same with all bodies shifted.
  Magnetisation moved(const Vec3& shift) const {
    Magnetisation copy = *this;
    copy.shift_ += shift;
    return copy;
  }

  /// Adds one body's share to `values`.
  void add(int body, Quantity quantity, const Points& points, Points& values) const;
  /// Adds that of all bodies.
  void add(Quantity quantity, const Points& points, Points& values) const;

private:
  struct Body;
  std::map<int, std::shared_ptr<const Body>> bodies_;
  Vec3 shift_ = Vec3::Zero();
};

} // namespace lenz::magnetics
