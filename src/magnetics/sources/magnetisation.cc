#include "lenz/magnetics/sources/magnetisation.h"

#include "charges.h"
#include "dipoles.h"

namespace lenz::magnetics {

struct Magnetisation::Body {
  geometry::Solid solid;
  Charges charges;
  Dipoles dipoles;
};

Magnetisation::Magnetisation(const std::vector<geometry::Solid>& solids,
                             const std::vector<PolarisedCell>& cells, bool faint) {
  std::map<int, std::vector<PolarisedCell>> by_body;
  for (const PolarisedCell& cell : cells)
    by_body[cell.body].push_back(cell);
  for (auto& [body, own] : by_body)
    bodies_[body] =
        std::make_shared<Body>(Body{solids[body], Charges(own, faint), Dipoles(std::move(own))});
}

const std::vector<PolarisedCell>& Magnetisation::cells(int body) const {
  static const std::vector<PolarisedCell> none;
  return bodies_.count(body) > 0 ? bodies_.at(body)->dipoles.cells() : none;
}

void Magnetisation::add(int body, Quantity quantity, const Points& points, Points& values) const {
  const auto& [solid, charges, dipoles] = *bodies_.at(body);
  // A point on the surface counts as just outside it.
  const double slack = 1e-4 * solid.block.lengths().minCoeff();
  const geometry::Box bounds = solid.block.bounds();
  const Vec3 shift = shift_of(body);
  for (int p = 0; p < count(points); ++p) {
    const Vec3 point = points[p] - shift;
    // Beyond the bounds, the distance to them serves as well and costs less.
    const double to_bounds = bounds.exteriorDistance(point);
    const double distance = to_bounds > slack ? to_bounds : solid.signed_distance(point);
    if (quantity == Quantity::vector_potential || distance < -slack) {
      values[p] += dipoles.field(quantity, point, -distance);
      continue;
    }
    Vec3 outward = Vec3::Zero();
    for (int d = 0; d < 3 && distance < slack; ++d)
      outward[d] = solid.signed_distance(point + 4 * slack * Vec3::Unit(d)) -
                   solid.signed_distance(point - 4 * slack * Vec3::Unit(d));
    values[p] += charges.flux_density(point + 10 * slack * outward.normalized());
  }
}

FieldTerm Magnetisation::term(int body, Quantity quantity) const {
  return {bodies_.at(body)->solid.block.bounds().translated(shift_of(body)),
          [this, body, quantity](const Points& points, Points& values) {
            add(body, quantity, points, values);
          }};
}

void Magnetisation::add(Quantity quantity, const Points& points, Points& values) const {
  std::vector<FieldTerm> terms;
  for (const auto& entry : bodies_)
    terms.push_back(term(entry.first, quantity));
  add_terms(terms, points, values);
}

} // namespace lenz::magnetics
