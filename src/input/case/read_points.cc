#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {

model::PartPoint on_part(const std::vector<model::Part>& parts, int part, const Vec3& position) {
  const Range sections = model::sections_of(parts, part);
  const auto beyond = [&](int p) {
    const geometry::Block& block = parts[p].block;
    const double way = block.chart.coordinates(position).z();
    return std::max(block.box.min().z() - way, way - block.box.max().z());
  };
  for (int p = sections.begin; p < sections.end; ++p)
    if (beyond(p) < beyond(part))
      part = p;
  return {part, position};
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
  model::PartPoint point = on_part(structure.parts, *part, position);
  require_near(entry, key, structure.parts, point, reach);
  return point;
}

void require_near(const Table& entry, const std::string& key, const std::vector<model::Part>& parts,
                  const model::PartPoint& point, double reach) {
  // Tighter than the bounds of the whole block, for a stepped bar on a skew axis.
  const Range sections = model::sections_of(parts, point.part);
  geometry::Box bounds;
  for (int p = sections.begin; p < sections.end; ++p)
    bounds.extend(parts[p].block.bounds());
  // A point in the bore of a bar counts as in the bar.
  geometry::Block block = parts[point.part].block;
  if (parts[point.part].beam)
    block.box.min()[0] = 0;
  if (const double distance = block.signed_distance(point.position);
      distance > reach * bounds.diagonal().norm())
    entry.fail(key, fmt::format("the point in \"{}\" lies {} off part \"{}\".", key,
                                units::millimetres(distance), parts[point.part].name));
}

model::PartPoint read_part_point(const Table& entry, const std::string& key,
                                 const model::Structure& structure, double reach) {
  return attach(entry, key, entry.vector(key), structure, reach);
}

model::Anchor read_anchor(const Table& entry, const model::Case& model, double reach) {
  model::Anchor anchor;
  if (entry.has("body"))
    anchor.body = read_body(entry);
  else if (const auto first = first_measured(model))
    anchor.body = first->body;

  if (entry.has("at") || !first_measured(model, anchor.body) ||
      !model.structure.bounds(anchor.body).isEmpty()) {
    anchor.point = read_part_point(entry, "at", model.structure, reach);
    const model::Part& part = model.structure.parts[anchor.point->part];
    if (entry.has("body") && anchor.body != part.body)
      entry.fail("body", fmt::format("part \"{}\" belongs to the other body.", part.name));
    anchor.body = part.body;
  }
  return anchor;
}

model::Body read_body(const Table& entry) {
  return entry.text("body") == "tool" ? model::Body::tool : model::Body::workpiece;
}

} // namespace lenz::input
