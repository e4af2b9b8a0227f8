#include "lenz/magnetics/sources/magnetisation.h"

#include "polarised_bodies.h"

namespace lenz::magnetics {

Magnetisation::Magnetisation(const std::vector<geometry::Solid>& solids,
                             std::vector<PolarisedCell> own, const Holding& holding,
                             const Communicator& comm)
    : solids_(std::make_shared<std::vector<geometry::Solid>>(solids)),
      bodies_(std::make_shared<PolarisedBodies>(count(solids), std::move(own), holding, comm)) {}

int Magnetisation::n_cells(int body) const {
  return bodies_ && bodies_->outlines().count(body) > 0 ? bodies_->outlines().at(body).cells.size()
                                                        : 0;
}

std::vector<PolarisedCell> Magnetisation::cells(int body, Range range) const {
  if (range.size() <= 0)
    return {};
  const auto held = bodies_->body(body);
  const auto first = held->dipoles.cells().begin();
  return {first + range.begin, first + range.end};
}

void Magnetisation::add(int body, Quantity quantity, const Points& points, Points& values) const {
  const geometry::Solid& solid = (*solids_)[body];
  const PolarisedBodies::Outline& outline = bodies_->outlines().at(body);
  std::shared_ptr<const PolarisedBodies::Body> held;
  // A point on the surface counts as just outside it.
  const double slack = 1e-4 * solid.block.lengths().minCoeff();
  const geometry::Box bounds = solid.block.bounds();
  const Vec3 shift = shift_of(body);
  for (int p = 0; p < count(points); ++p) {
    const Vec3 point = points[p] - shift;
    const bool outside = bounds.exteriorDistance(point) > slack;
    if (const std::optional<Vec3> far =
            !outside ? std::nullopt
            : quantity == Quantity::flux_density
                ? Charges::from_afar(outline.charges, point)
                : Dipoles::from_afar(outline.dipoles, quantity, point)) {
      values[p] += *far;
      continue;
    }
    if (!held)
      held = bodies_->body(body);
    if (quantity == Quantity::flux_density && outside) {
      values[p] += held->charges.flux_density(point);
      continue;
    }
    const double distance = solid.signed_distance(point);
    if (quantity == Quantity::vector_potential || distance < -slack) {
      values[p] += held->dipoles.field(quantity, point, -distance);
      continue;
    }
    Vec3 outward = Vec3::Zero();
    for (int d = 0; d < 3 && distance < slack; ++d)
      outward[d] = solid.signed_distance(point + 4 * slack * Vec3::Unit(d)) -
                   solid.signed_distance(point - 4 * slack * Vec3::Unit(d));
    values[p] += held->charges.flux_density(point + 10 * slack * outward.normalized());
  }
}

FieldTerm Magnetisation::term(int body, Quantity quantity) const {
  return {(*solids_)[body].block.bounds().translated(shift_of(body)),
          [this, body, quantity](const Points& points, Points& values) {
            add(body, quantity, points, values);
          }};
}

void Magnetisation::add(Quantity quantity, const Points& points, Points& values) const {
  if (!bodies_)
    return;
  std::vector<FieldTerm> terms;
  for (const auto& entry : bodies_->outlines())
    terms.push_back(term(entry.first, quantity));
  add_terms(terms, points, values);
}

} // namespace lenz::magnetics
