#include "input/case/readers.h"

#include <fmt/format.h>

namespace lenz::input {

namespace {

geometry::Chart read_placement(const Table& entry) {
  geometry::Chart chart{entry.vector("center", {-1e4, 1e4})};
  if (entry.has("rotation")) {
    const Table rotation = entry.table("rotation");
    chart.axes = Eigen::AngleAxisd(rotation.number("angle"), rotation.direction("axis"));
  }
  return chart;
}

void require_stout(const Table& entry, const std::string& shape, const geometry::Block& block) {
  const double thinnest = std::min(block.lengths().minCoeff(), block.thickness());
  if (thinnest < 10 * geometry::resolution(block))
    entry.fail("size", fmt::format("this {} is {} thin and {} across, too slender to mesh.\nCheck "
                                   "the units of its sizes.",
                                   shape, units::millimetres(thinnest),
                                   units::millimetres(block.bounds().diagonal().norm())));
}

} // namespace

PlacedSolid read_solid(const Table& entry, bool part, MeshImport& meshes, Progress& progress) {
  const std::string shape = entry.text("shape");
  PlacedSolid solid;
  if (shape == "mesh") {
    const geometry::Chart chart = read_placement(entry);
    solid = {geometry::meshed(chart.origin, chart.axes, meshes.read(entry, part)), chart.axes};
    require_stout(entry, shape, solid.block);
  } else {
    solid = read_solid(entry, shape);
  }
  if (part || shape == "mesh")
    warn_of_unit(entry, solid.block.bounds(), part ? 2e-3 : 5e-4, progress);
  return solid;
}

void warn_of_unit(const Table& entry, const geometry::Box& bounds, double least,
                  Progress& progress) {
  const std::string shape = entry.text("shape");
  if (const double span = bounds.sizes().maxCoeff(); span > 4 || span < least)
    progress.warn(entry.where().annotate(
        fmt::format("this {} is {} across, which suggests the wrong unit. Check {}\"length_unit\".",
                    shape, span > 1 ? fmt::format("{:.4g} m", span) : units::millimetres(span),
                    shape == "mesh" ? "its \"unit\", or " : "")));
}

PlacedSolid read_solid(const Table& entry, const std::string& shape) {
  const Bounds size = Bounds::positive(1e4);
  const geometry::Chart chart = read_placement(entry);
  const Vec3& center = chart.origin;
  const Mat3& turn = chart.axes;
  geometry::Block block;
  if (shape == "plate" || shape == "cuboid") {
    block = geometry::cuboid(center, turn, entry.vector("size", size));
  } else if (shape == "sphere") {
    const double diameter = entry.number("diameter", size);
    block = geometry::annulus(center, turn, 0, diameter, diameter);
  } else {
    const double outer = entry.number(shape == "cylinder" ? "diameter" : "outer_diameter", size);
    const double inner = shape == "cylinder" ? 0 : entry.number("inner_diameter", size);
    if (inner >= outer)
      entry.fail("inner_diameter",
                 fmt::format("the inner diameter, {}, must be below the outer diameter, {}.",
                             units::millimetres(inner), units::millimetres(outer)));
    const double arc = shape == "tube" ? entry.number("arc", Bounds::positive(2 * pi)) : 2 * pi;
    block = geometry::annulus(center, turn * geometry::axes_along(entry.direction("axis")), inner,
                              outer, entry.number("length", size), std::min(arc, 2 * pi));
  }
  require_stout(entry, shape, block);
  return {block, turn};
}

} // namespace lenz::input
