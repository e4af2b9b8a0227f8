#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

Points read_path(const Table& table, const model::Structure& structure, double depth) {
  const geometry::Box parts = structure.bounds(model::Body::workpiece);
  const Vec3 top = parts.isEmpty()
                       ? Vec3::Zero()
                       : Vec3(parts.center().x(), parts.center().y(), parts.max().z() - depth);
  if (!table.has("path")) {
    if (parts.isEmpty() || !table.has("at"))
      return {top};
    return {read_part_point(table, "at", structure, 0.5).position};
  }
  Points path = table.vectors("path", top.z());
  if (path.size() < 2)
    table.fail("path", "a path needs at least two points.");
  for (int k = 1; k < count(path); ++k) {
    const Vec3 segment = path[k] - path[k - 1];
    if (segment.head<2>().isZero(0) || std::abs(segment.z()) > 1e-9 * segment.norm())
      table.fail("path",
                 fmt::format("from point {} to point {} the path must move, and stay at one "
                             "height.\nPlunging and ramping are not modelled.",
                             k, k + 1));
  }
  return path;
}

void read_speed(const Table& table, bool transient, model::Cut& cut) {
  if (transient || table.has("spindle_speed"))
    cut.spindle_speed = table.number("spindle_speed", Bounds::positive());
  if (transient && table.has("speed_variation")) {
    const Table variation = table.table("speed_variation");
    cut.speed_variation = {variation.number("amplitude", Bounds::non_negative(0.5)),
                           variation.integer("revolutions", 1, 1000)};
  }
}

model::Cut read_milling_cut(const Table& table, const model::Tool& tool,
                            const model::Structure& structure, bool transient) {
  model::Cut cut;
  cut.up_milling = table.text("direction") == "up";
  cut.radial_depth = table.number("radial_depth", {1e-6 * tool.diameter, tool.diameter});
  cut.feed_per_tooth = table.number("feed_per_tooth", Bounds::positive(tool.diameter / 2));
  if (transient || table.has("path") || table.has("axial_depth"))
    cut.axial_depth = table.number("axial_depth", Bounds::positive(100 * tool.diameter));
  read_speed(table, transient, cut);
  cut.path = read_path(table, structure, cut.axial_depth);
  cut.path_where = table.where("path");
  return cut;
}

void read_boring(const Table& table, bool transient, model::Case& model) {
  model::Tool& tool = model.tool.value();
  model::Cut& cut = model.cut.emplace();
  model::Boring& boring = cut.boring.emplace(model::Boring{table.direction("normal")});
  if (!tool.shear_coefficients[0].empty())
    boring.speed_direction = table.direction("speed_direction");
  if (std::abs(boring.speed_direction.dot(boring.normal)) > 1e-3)
    table.fail("speed_direction",
               "the edge must move along the surface, at a right angle to \"normal\".");
  if (!model.structure.parts.empty())
    tool.tip = read_part_point(table, "at", model.structure, 0.5).position;
  else if (table.has("at"))
    tool.tip = table.vector("at");
  cut.path = {tool.tip};
  if (transient || table.has("axial_depth"))
    cut.axial_depth = table.number("axial_depth", Bounds::positive(1));
  if (transient || table.has("feed_per_tooth"))
    cut.feed_per_tooth = table.number("feed_per_tooth", Bounds::positive(0.1));
  read_speed(table, transient, cut);
}

model::StabilityRequest read_stability(const Table& table, const model::Tool& tool,
                                       const model::Cut& cut) {
  model::StabilityRequest request;
  request.where = table.where();
  request.zero_order = cut.boring || table.text("method") == "zero_order";
  if (!cut.boring || table.has("spindle_speeds"))
    request.spindle_speeds = table.series("spindle_speeds", {units::rpm, 1e6 * units::rpm});
  if (!cut.boring && request.spindle_speeds.empty())
    table.fail("spindle_speeds", "\"spindle_speeds\" is empty.");
  request.max_depth = table.number_or("max_depth", cut.boring ? 0.1 : tool.diameter,
                                      Bounds::positive(cut.boring ? 100 : 100 * tool.diameter));
  if (cut.travels())
    request.n_positions = table.integer("positions", 1, 1000);
  request.depth_margin = table.number("depth_margin", {0, 0.9});
  request.speed_margin = table.number("speed_margin", {0, 0.5});
  request.recommend = table.flag("recommend");
  request.limits = {table.number("min_depth", {1e-6}),
                    table.number("max_vibration", Bounds::positive()),
                    table.number("max_form_error", Bounds::positive()),
                    table.number("max_gap_closure", Bounds::positive(1))};
  return request;
}

} // namespace

void read_cutting(const Table& top, model::Case& model, model::Recordings& recordings,
                  Progress& progress) {
  if (!top.has("cut") && !top.has("transient") && !top.has("stability")) {
    if (top.has("tool"))
      read_milling_tool(top.table("tool"), model, recordings, progress);
    return;
  }
  const Table tool = top.table("tool");
  const Table cut = top.table("cut");
  if (cut.text("process") == "milling") {
    read_milling_tool(tool, model, recordings, progress);
    model.cut = read_milling_cut(cut, model.tool.value(), model.structure, top.has("transient"));
  } else {
    model.tool = read_boring_tool(tool);
    read_boring(cut, top.has("transient"), model);
  }
  if (!top.has("stability"))
    return;
  model.stability = read_stability(top.table("stability"), model.tool.value(), model.cut.value());
  if (!model.structure.can_move() && !first_measured(model))
    top.fail("stability", "[stability] needs something that vibrates: a [[part]] that its supports "
                          "let move, a [[mode]] or a [[measured_frf]].");
}

} // namespace lenz::input
