#pragma once

#include "lenz/geometry/solid.h"
#include "lenz/magnetics/field.h"
#include "lenz/magnetics/field_sum.h"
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
  /// If it is `faint` beside the field that induces it, it is summed less finely.
  Magnetisation(const std::vector<geometry::Solid>& bodies, const std::vector<PolarisedCell>& cells,
                bool faint);

  /// Where they were before any move.
  const std::vector<PolarisedCell>& cells(int body) const;
  /// The same with each body shifted from there.
  Magnetisation moved(Points shifts) const {
    Magnetisation copy = *this;
    copy.shifts_ = std::move(shifts);
    return copy;
  }

  /// The share of a body that has cells. It refers to this object.
  FieldTerm term(int body, Quantity quantity) const;
  /// Adds that of all bodies to `values`.
  void add(Quantity quantity, const Points& points, Points& values) const;

private:
  struct Body;

  Vec3 shift_of(int body) const { return shifts_.empty() ? Vec3::Zero() : shifts_[body]; }
  void add(int body, Quantity quantity, const Points& points, Points& values) const;

  std::map<int, std::shared_ptr<const Body>> bodies_;
  Points shifts_; ///< of each body, or none
};

} // namespace lenz::magnetics
