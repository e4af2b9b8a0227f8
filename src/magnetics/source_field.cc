#include "lenz/magnetics/source_field.h"

#include "lenz/magnetics/closed_form.h"
#include "lenz/magnetics/coil_field.h"

namespace lenz::magnetics {

Points SourceField::of_coils(Quantity quantity, const Points& points) const {
  Points values(points.size(), Vec3::Zero());
  for (int c = 0; c < count(strengths_); ++c)
    add_coil(sources_.coils[c], strengths_[c], quantity, points, values);
  return values;
}

Points SourceField::of_bodies(const std::vector<int>& bodies, const Points& points) const {
  Points B(points.size(), Vec3::Zero());
  for (const int body : bodies) {
    if (body < count(sources_.magnets))
      add_polarised_block(sources_.magnets[body].block, sources_.magnets[body].remanence, points,
                          B);
    induced_.add(body, Quantity::flux_density, points, B);
  }
  return B;
}

Points SourceField::flux_density(const Points& points) const {
  Points B = of_coils(Quantity::flux_density, points);
  for (const model::Magnet& magnet : sources_.magnets)
    if (!magnet.remanence.isZero(0))
      add_polarised_block(magnet.block, magnet.remanence, points, B);
  induced_.add(Quantity::flux_density, points, B);
  return B;
}

Points SourceField::vector_potential(const Points& points) const {
  Points A = of_coils(Quantity::vector_potential, points);
  induced_.add(Quantity::vector_potential, points, A);
  return A;
}

} // namespace lenz::magnetics
