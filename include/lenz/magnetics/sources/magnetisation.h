#pragma once

#include "lenz/geometry/solid.h"
#include "lenz/magnetics/field.h"
#include "lenz/magnetics/sources/field_sum.h"
#include "lenz/magnetics/sources/polarised_cell.h"

#include <map>

namespace lenz::magnetics {

/// The field in free space of the polarisation that has been induced in some bodies.
///
/// It is smooth outside them and more accurate than a finite-element gradient, and the mesh need
/// not reach where it is wanted.
class Magnetisation {
public:
  Magnetisation() = default;
  /// If it is `faint` beside the field that induces it, it is summed less finely.
  Magnetisation(const std::vector<geometry::Solid>& solids, const std::vector<PolarisedCell>& cells,
                bool faint);

  /// Where they were before any move.
  const std::vector<PolarisedCell>& cells(int body) const;
  int n_cells(int body) const { return count(cells(body)); }

  /// The same with each body shifted from there.
  Magnetisation moved(Points shifts) const {
    Magnetisation copy = *this;
    copy.shifts_ = std::move(shifts);
    return copy;
  }

  /// That of a body that has cells. It refers to this object.
  FieldTerm term(int body, Quantity quantity) const;
  /// Adds that of all bodies to `values`.
  void add(Quantity quantity, const Points& points, Points& values) const;

private:
  Vec3 shift_of(int body) const { return shifts_.empty() ? Vec3::Zero() : shifts_[body]; }
  void add(int body, Quantity quantity, const Points& points, Points& values) const;

  struct Body;
  std::map<int, std::shared_ptr<const Body>> bodies_; ///< those that have cells
  Points shifts_;                                     ///< of each body, or none
};

} // namespace lenz::magnetics
