#include "lenz/core/quadrature.h"
#include "lenz/core/units.h"
#include "lenz/geometry/clearance.h"
#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {

void warn_of_demagnetisation(const model::Sources& sources, const magnetics::Field& field,
                             Progress& progress) {
  const Vector unit = gauss_rule(3).points;
  const model::Magnet* worst = nullptr;
  double worst_share = 0.9;
  for (const model::Magnet& magnet : sources.magnets) {
    if (magnet.coercivity == 0)
      continue;
    const geometry::Box& box = magnet.block.box;
    Points inside;
    for (int k = 0; k < 27; ++k)
      inside.push_back(magnet.block.chart.position(
          box.min() + Vec3(unit[k % 3], unit[k / 3 % 3], unit[k / 9]).cwiseProduct(box.sizes())));
    if (magnet.block.mesh)
      for (Vec3& point : inside) {
        const auto [a, b] = magnet.block.wall_at(point, 0);
        point = (a + b) / 2;
      }
    for (const Vec3& B : field.flux_density(inside)) {
      const double opposing = (magnet.remanence - B).dot(magnet.remanence.normalized()) /
                              (mu0 * magnet.relative_permeability);
      if (opposing > worst_share * magnet.coercivity) {
        worst_share = opposing / magnet.coercivity;
        worst = &magnet;
      }
    }
  }
  if (worst != nullptr)
    progress.warn(worst->where.annotate(fmt::format(
        "magnet \"{}\" meets an opposing field of {:.0f} kA/m, {:.0f}% of its coercivity of {:.0f} "
        "kA/m, and may lose strength for good. Make it thicker or cooler, or take a harder grade.",
        worst->name, worst_share * worst->coercivity / 1000, 100 * worst_share,
        worst->coercivity / 1000)));
}

AirGaps::AirGaps(const model::Case& model, const dynamics::ModalBasis& basis) {
  std::vector<model::PartPoint> points;
  Points directions;
  for (const model::NamedBlock& source : model.sources.named_blocks()) {
    const Vec3 center = source.block.bounds().center();
    const auto part = model.structure.nearest_part(center);
    if (!part)
      continue;
    const geometry::Block& block = model.structure.parts[*part].block;
    const Vec3 point = block.closest_point(source.block.closest_point(block.closest_point(center)));
    points.push_back({*part, point});
    directions.push_back((source.block.closest_point(point) - point).normalized());
    widths_.push_back(geometry::clearance(block, source.block));
    names_.push_back(fmt::format("{} \"{}\"", source.kind, source.name));
  }
  const Matrix shapes = basis.displacements(points);
  closing_.resize(count(points), basis.size());
  for (int g = 0; g < count(points); ++g)
    closing_.row(g) = directions[g].transpose() * shapes.middleRows<3>(3 * g);
}

void AirGaps::warn_if_large(const Vector& amplitudes, const std::string& occasion,
                            Progress& progress) const {
  int worst = -1;
  for (int g = 0; g < count(widths_); ++g)
    if (amplitudes[g] > 0.1 * widths_[g] &&
        (worst < 0 || amplitudes[g] * widths_[worst] > amplitudes[worst] * widths_[g]))
      worst = g;
  if (worst >= 0)
    progress.warn(fmt::format("in {}, the part moves by {} across the {} gap to {}. The "
                              "model holds up to about a tenth of the gap.",
                              occasion, units::millimetres(amplitudes[worst]),
                              units::millimetres(widths_[worst]), names_[worst]));
}

} // namespace lenz::analysis
