#include "input/case/readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

model::Strength read_strength(const Table& entry) {
  model::Strength strength;
  if (!entry.has("frequency") && !entry.has("decay_time") && !entry.has("history"))
    return strength;
  const std::string form = entry.one_of({"frequency", "decay_time", "history"});
  if (form == "frequency") {
    strength.omega = 2 * pi * entry.number(form, Bounds::positive(1e6));
    strength.phase = entry.number("phase");
  } else if (form == "decay_time") {
    strength.decay_time = entry.number(form, Bounds::positive());
  } else {
    strength.history = entry.pairs(form);
  }
  for (int k = 1; k < count(strength.history); ++k)
    if (strength.history[k][0] <= strength.history[k - 1][0])
      throw InputError(entry.where(form, k),
                       fmt::format("the times of \"history\" must rise, but point {} has {:g} s "
                                   "after {:g} s.\nTo switch, let the current take a short time.",
                                   k + 1, strength.history[k][0], strength.history[k - 1][0]));
  return strength;
}

/// Four corners and the straight runs between them.
std::vector<geometry::Block> read_racetrack(const Table& entry) {
  const auto [outline, turn] = read_solid(entry, "cuboid");
  const Vec3 axis = entry.direction("axis");
  if (axis.cwiseAbs().maxCoeff() < 1 - 1e-12)
    entry.fail("axis", "a racetrack's axis must be along x, y or z.\nTilt it with \"rotation\".");
  const Mat3 own = geometry::axes_along(axis);
  const Vec3 size = (own.transpose() * outline.box.sizes()).cwiseAbs();
  const double largest = size.head<2>().minCoeff() / 2;
  const double thickness = entry.number("thickness", Bounds::positive(largest));
  const double radius = entry.number_or("corner_radius", largest, {thickness, largest});

  std::vector<geometry::Block> winding;
  const auto frame = [axes = Mat3(turn * own)](double angle) -> Mat3 {
    return axes * Eigen::AngleAxisd(angle, Vec3::UnitZ());
  };
  for (int side = 0; side < 4; ++side) {
    const Mat3 axes = frame(side * pi / 2);
    const double reach = size[side % 2] / 2;
    const double run = size[1 - side % 2] - 2 * radius;
    if (run > geometry::resolution(outline))
      winding.push_back(geometry::cuboid(outline.chart.position({0, 0, 0}) +
                                             (reach - thickness / 2) * axes.col(0),
                                         axes, {thickness, run, size[2]}));
    winding.push_back(geometry::annulus(
        outline.chart.origin + axes * Vec3(reach - radius, run / 2, 0),
        frame((side + 0.5) * pi / 2), 2 * (radius - thickness), 2 * radius, size[2], pi / 2));
  }
  return winding;
}

} // namespace

std::vector<model::Coil> read_coils(const Table& top) {
  std::vector<model::Coil> coils;
  for (const Table& entry : top.tables("coil")) {
    model::Coil coil{unique_name(entry, "coil", names_of(coils))};
    coil.winding = entry.text("shape") == "round" ? std::vector{read_solid(entry, "ring").block}
                                                  : read_racetrack(entry);
    const Vec3 section = coil.winding.front().box.sizes();
    coil.current = entry.number("current");
    coil.current_density =
        entry.integer("turns", 1, 10'000'000) * coil.current / (section[0] * section[2]);
    coil.strength = read_strength(entry);
    coil.where = entry.where();
    coils.push_back(coil);
  }
  std::vector<std::string> names;
  for (const Table& entry : top.tables("uniform_field")) {
    names.push_back(unique_name(entry, "uniform_field", names));
    coils.push_back({names.back(),
                     {},
                     0,
                     entry.vector("flux_density", {-100, 100}),
                     read_strength(entry),
                     entry.where()});
  }
  return coils;
}

} // namespace lenz::input
