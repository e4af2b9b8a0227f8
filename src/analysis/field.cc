#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

/// A lattice in a block's box, in its coordinates, off its faces.
Points lattice(const geometry::Chart& chart, const geometry::Box& box, int n) {
  Points points;
  for (int k = 0; k < n * n * n; ++k) {
    const Eigen::Array3i index(k % n, k / n % n, k / (n * n));
    const Vec3 unit = (index.cast<double>() + 0.5) / n;
    points.push_back(chart.position(box.min() + unit.cwiseProduct(box.sizes())));
  }
  return points;
}

/// Points that fill the space within half its width of each solid.
Points around_sources(const model::Sources& sources) {
  Points points;
  const std::vector<geometry::Block> blocks = sources.blocks();
  constexpr int wanted_points = 8000;
  const int n = std::clamp(static_cast<int>(std::cbrt(wanted_points / count(blocks))), 4, 12);
  for (const geometry::Block& block : blocks) {
    const Vec3 margin = Vec3::Constant(block.width() / 2);
    const geometry::Box box(block.bounds().min() - margin, block.bounds().max() + margin);
    for (const Vec3& point : lattice({}, box, n))
      points.push_back(point);
  }
  return points;
}

/// The nearest place that is a fifth of the wall deep.
Vec3 in_core(const geometry::Block& block, const Vec3& point) {
  const auto [a, b] = block.wall_at(block.closest_point(point), block.thickness_direction());
  const double way = (point - a).dot(b - a) / (b - a).squaredNorm();
  const double margin = 0.2 * std::min(1.0, block.thickness() / (b - a).norm());
  return a + std::clamp(way, margin, 1 - margin) * (b - a);
}

/// The nearest places within the walls of the conductors.
Points in_conductors(const std::vector<geometry::Block>& conductors, const Points& points) {
  Points inside;
  for (const Vec3& point : points) {
    std::optional<Vec3> nearest;
    for (const geometry::Block& conductor : conductors) {
      const Vec3 candidate = in_core(conductor, point);
      if (!nearest || (candidate - point).norm() < (*nearest - point).norm())
        nearest = candidate;
    }
    if (nearest)
      inside.push_back(*nearest);
  }
  return inside;
}

/// Those of some points that lie outside the magnets and the iron, by `margin` times their widths.
Points in_air(const model::Sources& sources, Points points, double margin) {
  for (const geometry::Solid& body : sources.bodies())
    points.erase(std::remove_if(points.begin(), points.end(),
                                [&](const Vec3& point) {
                                  return body.signed_distance(point) <= margin * body.block.width();
                                }),
                 points.end());
  return points;
}

void warn_of_idle_coils(const model::Case& model, Progress& progress) {
  for (const model::Coil& coil : model.sources.coils)
    if (coil.strength.harmonic() && !model.induced && !model.transient)
      progress.warn(coil.where.annotate(
          fmt::format("\"{}\" alternates, so it counts as off in every analysis of this case. Add "
                      "[induced] to see what it does.",
                      coil.name)));
}

} // namespace

magnetics::Fields solve_field(const model::Case& model, const Communicator& comm,
                              Progress& progress) {
  const model::Sources& sources = model.sources;
  magnetics::FieldAccuracy accuracy{model.tolerance};
  if (sources.permeable()) {
    const Points around = around_sources(sources);
    if (model.needs_eddy_currents()) {
      accuracy.tolerance /= std::sqrt(2);
      for (const model::Part& part : model.structure.parts)
        if (part.material.conductivity > 0)
          accuracy.conductors.push_back(part.block);
      accuracy.in_conductors = in_conductors(accuracy.conductors, around);
      accuracy.needs_reaction = model.self_induction;
    }
    if (model.field)
      accuracy.probes.push_back(in_air(sources, model.field->points, 0));
    for (const model::Damper& damper : model.dampers)
      if (damper.yield && damper.yield->field_point)
        accuracy.probes.push_back({*damper.yield->field_point});
    if (!model.needs_eddy_currents())
      accuracy.probes.push_back(in_air(sources, around, 0.1));
  }
  magnetics::Fields fields = magnetics::solve_field(sources, accuracy, comm, progress);
  warn_of_demagnetisation(sources, *fields.steady, comm, progress);
  warn_of_idle_coils(model, progress);
  return fields;
}

} // namespace lenz::analysis
