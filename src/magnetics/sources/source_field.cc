#include "lenz/magnetics/sources/source_field.h"

#include "lenz/magnetics/sources/closed_form.h"
#include "lenz/magnetics/sources/coil_field.h"

namespace lenz::magnetics {

Points SourceField::of_coils(Quantity quantity, const Points& points) const {
  Points values(points.size(), Vec3::Zero());
  for (int c = 0; c < count(strengths_); ++c)
    add_coil(sources_.coils[c], strengths_[c], quantity, points, values);
  return values;
}

FieldTerm SourceField::remanence(int magnet) const {
  return polarised_block(sources_.magnets[magnet].block, sources_.magnets[magnet].remanence);
}

Points SourceField::of_bodies(const std::vector<int>& bodies, const Points& points) const {
  std::vector<FieldTerm> terms;
  for (const int body : bodies) {
    if (body < count(sources_.magnets) && !sources_.magnets[body].remanence.isZero(0))
      terms.push_back(remanence(body));
    if (induced_.n_cells(body) > 0)
      terms.push_back(induced_.term(body, Quantity::flux_density));
  }
  Points B(points.size(), Vec3::Zero());
  add_terms(terms, points, B);
  return B;
}

Points SourceField::flux_density(const Points& points) const {
  std::vector<int> bodies(sources_.magnets.size() + sources_.iron.size());
  std::iota(bodies.begin(), bodies.end(), 0);
  Points B = of_bodies(bodies, points);
  const Points of_currents = of_coils(Quantity::flux_density, points);
  std::transform(B.begin(), B.end(), of_currents.begin(), B.begin(), std::plus<Vec3>());
  return B;
}

Points SourceField::vector_potential(const Points& points) const {
  Points A = of_coils(Quantity::vector_potential, points);
  induced_.add(Quantity::vector_potential, points, A);
  return A;
}

} // namespace lenz::magnetics
