#pragma once

#include "lenz/geometry/solid.h"
#include "lenz/magnetics/field.h"
#include "lenz/magnetics/sources/field_sum.h"
#include "lenz/mesh/tetrahedra.h"

namespace lenz::magnetics {

class PolarisedBodies;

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
  struct Holding {
    /// If so beside the field that induces it, it is summed less finely.
    bool faint = false;
    /// How many a rank holds at once, beside its share. It reads others as it comes near them.
    int n_cells = 1 << 16;
  };

  Magnetisation() = default;
  /// From this rank's cells. Collective, but any rank then has the field at any point.
  Magnetisation(const std::vector<geometry::Solid>& solids, std::vector<PolarisedCell> own,
                const Holding& holding, const Communicator& comm);

  int n_cells(int body) const;
  /// Some of them, where they were before any move.
  std::vector<PolarisedCell> cells(int body, Range range) const;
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
  Vec3 shift_of(int body) const { return shifts_.empty() ? Vec3::Zero() : shifts_[body]; }
  void add(int body, Quantity quantity, const Points& points, Points& values) const;

  std::shared_ptr<const std::vector<geometry::Solid>> solids_;
  std::shared_ptr<const PolarisedBodies> bodies_;
  Points shifts_; ///< of each body, or none
};

} // namespace lenz::magnetics
