#include "input/case/readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

/// The two diameters at a section's start and end.
void read_diameters(const Table& section, model::Beam& beam) {
  const Bounds size = Bounds::positive(1e4);
  beam.outer[0] = section.number("diameter", size);
  beam.outer[1] = section.number_or("end_diameter", beam.outer[0], size);
  beam.inner[0] = section.number("inner_diameter", Bounds::non_negative());
  beam.inner[1] = section.number_or("end_inner_diameter", beam.inner[0], Bounds::non_negative());
  for (int end = 0; end < 2; ++end)
    if (beam.inner[end] >= 0.9999 * beam.outer[end])
      section.fail("inner_diameter",
                   fmt::format("the inner diameter, {}, must be below the diameter, {}.",
                               units::millimetres(beam.inner[end]),
                               units::millimetres(beam.outer[end])));
}

/// A taper bends as the cone that it is, but takes up the room of steps.
std::vector<model::Beam> steps_of(const model::Beam& whole) {
  const double change = std::max(std::abs(whole.outer[1] - whole.outer[0]),
                                 std::abs(whole.inner[1] - whole.inner[0]));
  const double wall = std::min(whole.outer[0] - whole.inner[0], whole.outer[1] - whole.inner[1]);
  const int n = static_cast<int>(std::clamp(std::ceil(10 * change / wall), 1.0, 24.0));
  std::vector<model::Beam> steps(n, whole);
  for (int k = 0; k < n; ++k) {
    const double from = whole.length * k / n;
    const double to = whole.length * (k + 1) / n;
    steps[k].start += from * whole.axis;
    steps[k].length = to - from;
    steps[k].outer = {whole.outer_at(from), whole.outer_at(to)};
    steps[k].inner = {whole.inner_at(from), whole.inner_at(to)};
  }
  return steps;
}

/// A section far from the magnets needs no conductivity.
model::Material section_material(const Table& holder, MaterialNeeds needs, double temperature,
                                 Progress& progress) {
  if (needs.conductivity && holder.has("material") && !holder.has_text("material")) {
    const Table material = holder.table("material");
    needs.conductivity = material.has("conductivity") || material.has("base");
    if (!needs.conductivity)
      progress.warn(
          holder.where("material")
              .annotate("this material has no \"conductivity\", so it carries no eddy currents."));
  }
  return read_material(holder, needs, temperature);
}

} // namespace

std::vector<model::Part> read_bar(const Table& entry, const model::Part& common, bool bends,
                                  const MaterialNeeds& needs, double temperature,
                                  Progress& progress) {
  model::Beam beam{entry.vector("start", {-1e4, 1e4}), entry.direction("axis")};
  if (bends) {
    beam.shears = entry.text("theory") == "timoshenko";
    beam.rotates = entry.flag("rotates");
  }
  const geometry::Chart chart{beam.start, geometry::axes_along(beam.axis), true};
  const std::vector<Table> sections = entry.tables("section");
  if (sections.empty())
    entry.fail("shape", "a bar needs at least one [[part.section]].");
  std::optional<model::Material> shared;
  std::vector<model::Part> parts;
  double way = 0;
  for (const Table& section : sections) {
    beam.length = section.number("length", Bounds::positive(1e4));
    read_diameters(section, beam);
    if (const auto& before = parts.empty() ? std::nullopt : parts.back().beam;
        before && (beam.inner[0] >= before->outer[1] || before->inner[1] >= beam.outer[0]))
      section.fail(
          "", "this section does not touch the one before it: one fits into the other's bore.");
    if (!section.has("material") && !shared)
      shared =
          section_material(entry.has("material") ? entry : section, needs, temperature, progress);
    model::Part part = common;
    part.where = section.where();
    part.own_axes = chart.axes;
    part.material = section.has("material")
                        ? section_material(section, needs, temperature, progress)
                        : shared.value();
    for (const model::Beam& step : steps_of(beam)) {
      const double middle = step.length / 2;
      part.beam = step;
      part.block = {chart, geometry::Box(Vec3(step.inner_at(middle) / 2, -pi, way),
                                         Vec3(step.outer_at(middle) / 2, pi, way + step.length))};
      way += step.length;
      parts.push_back(part);
    }
    beam.start += beam.length * beam.axis;
  }
  for (model::Part& part : parts) {
    model::Beam& own = part.beam.value();
    own.bar_length = way;
    if (own.length < 1e-4 * way)
      throw InputError(part.where, "this section is shorter than a ten-thousandth of the "
                                   "bar.\nCheck the units of the lengths.");
    if (!bends)
      part.beam.reset();
  }
  return parts;
}

} // namespace lenz::input
