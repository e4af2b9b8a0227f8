#include "lenz/core/quadrature.h"
#include "lenz/core/units.h"
#include "lenz/geometry/clearance.h"
#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {

void warn_of_demagnetisation(const model::Sources& sources, const magnetics::Field& field,
                             const Communicator& comm, Progress& progress) {
  const Vector unit = gauss_rule(3).points;
  constexpr double safe_load = 0.9; // the opposing field over the coercivity
  Vector loads = Vector::Zero(count(sources.magnets));
  for (auto [m, end] = comm.local_range(count(sources.magnets)); m < end; ++m) {
    const model::Magnet& magnet = sources.magnets[m];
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
      loads[m] = std::max(loads[m], opposing / magnet.coercivity);
    }
  }
  loads = comm.sum(loads);
  const auto worst = std::max_element(loads.begin(), loads.end());
  if (worst == loads.end() || *worst <= safe_load)
    return;
  const model::Magnet& magnet = sources.magnets[worst - loads.begin()];
  progress.warn(magnet.where.annotate(fmt::format(
      "magnet \"{}\" meets an opposing field of {:.0f} kA/m, {:.0f}% of its coercivity of {:.0f} "
      "kA/m, and may lose strength for good. Make it thicker or cooler, or take a harder grade.",
      magnet.name, *worst * magnet.coercivity / 1000, 100 * *worst, magnet.coercivity / 1000)));
}

AirGaps::AirGaps(const model::Case& model, const Vibration& vibration)
    : closing_(0, vibration.basis.size()) {
  const std::vector<model::NamedBlock> sources = model.sources.named_blocks();
  for (int s = 0; s < count(sources); ++s) {
    const model::NamedBlock& source = sources[s];
    const Vec3 center = source.block.bounds().center();
    const auto part = model.structure.nearest_part(center);
    if (!part)
      continue;
    const geometry::Block& block = model.structure.parts[*part].block;
    const Vec3 point = block.closest_point(source.block.closest_point(block.closest_point(center)));
    Matrix shapes = vibration.basis.displacements({{*part, point}});
    if (const model::Carrier* carrier = model.sources.carrier_of(s)) {
      if (!carrier->absorber &&
          model::sections_of(model.structure.parts, *part).contains(carrier->mounts[0].part))
        continue;
      const Matrix motion = vibration.basis.carrier_motion(*carrier);
      shapes -= motion.topRows(3) - cross_matrix(point - carrier->center) * motion.bottomRows(3);
    }
    Matrix directions = (source.block.closest_point(point) - point).normalized();
    // In a bore, the gap is the same all round.
    if (block.closed() && block.chart.coordinates(center)[0] < geometry::resolution(block))
      directions = block.chart.axes.leftCols<2>();
    add(fmt::format("to {} \"{}\"", source.kind, source.name),
        geometry::clearance(block, source.block), directions.transpose() * shapes);
  }
  for (int d = 0; d < count(model.dampers); ++d)
    if (const model::Damper& damper = model.dampers[d]; damper.clearance > 0)
      add(fmt::format("of film \"{}\"", damper.name), damper.clearance,
          vibration.dampers.strokes(d));
}

void AirGaps::add(const std::string& name, double width, const Matrix& rows) {
  names_.insert(names_.end(), rows.rows(), name);
  widths_.insert(widths_.end(), rows.rows(), width);
  closing_.conservativeResize(count(widths_), Eigen::NoChange);
  closing_.bottomRows(rows.rows()) = rows;
}

void AirGaps::warn_if_large(const Vector& amplitudes, const std::string& occasion,
                            Progress& progress) const {
  constexpr double linear_range = 0.1; // of a gap
  int worst = -1;
  for (int g = 0; g < count(widths_); ++g)
    if (amplitudes[g] > linear_range * widths_[g] &&
        (worst < 0 || amplitudes[g] * widths_[worst] > amplitudes[worst] * widths_[g]))
      worst = g;
  if (worst >= 0)
    progress.warn(fmt::format("in {}, the part moves by {} across the {} gap {}. The "
                              "model holds up to about a tenth of the gap.",
                              occasion, units::millimetres(amplitudes[worst]),
                              units::millimetres(widths_[worst]), names_[worst]));
}

} // namespace lenz::analysis
