#include "readers.h"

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
  const double span = solid.block.bounds().sizes().maxCoeff();
  if ((part || shape == "mesh") && (span > 4 || span < (part ? 2e-3 : 5e-4)))
    progress.warn(entry.where().annotate(
        fmt::format("this {} is {} across, which suggests the wrong unit. Check {}\"length_unit\".",
                    shape, span > 1 ? fmt::format("{:.4g} m", span) : units::millimetres(span),
                    shape == "mesh" ? "its \"unit\", or " : "")));
  return solid;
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

model::PartPoint attach(const Table& entry, const std::string& key, const Vec3& position,
                        const model::Structure& structure, double reach) {
  std::optional<model::Body> body;
  if (entry.has("body"))
    body = read_body(entry);
  const std::optional<int> part =
      entry.has("part") ? entry.index_of("part", entry.text("part"), structure.parts, "part")
                        : structure.nearest_part(position, body);
  if (!part)
    entry.fail(key,
               fmt::format("\"{}\" gives a point, but there is no part for it to lie on.", key));
  const model::Part& owner = structure.parts[*part];
  const double distance = owner.block.signed_distance(position);
  if (distance > reach * owner.block.bounds().diagonal().norm())
    entry.fail(key, fmt::format("the point in \"{}\" lies {} off part \"{}\".", key,
                                units::millimetres(distance), owner.name));
  return {*part, position};
}

model::PartPoint read_part_point(const Table& entry, const std::string& key,
                                 const model::Structure& structure, double reach) {
  return attach(entry, key, entry.vector(key), structure, reach);
}

model::Body read_body(const Table& entry) {
  return entry.text("body") == "tool" ? model::Body::tool : model::Body::workpiece;
}

} // namespace lenz::input
