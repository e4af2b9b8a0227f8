#include "input/measurements/column_roles.h"
#include "readers.h"

#include <fmt/format.h>

#include <numeric>

namespace lenz::input {
namespace {

constexpr std::array<const char*, 3> force_names{"tangential", "radial", "axial"};

/// One value for each tooth; none if the key is absent.
std::vector<double> per_tooth(const Table& table, const std::string& key, int n,
                              const Bounds& bounds) {
  std::vector<double> values = table.has(key) ? table.series(key, bounds) : std::vector<double>();
  if (table.has(key) && count(values) != n)
    table.fail(key, fmt::format("\"{}\" needs a value for each of the {} teeth, but has {}.", key,
                                n, values.size()));
  return values;
}

std::vector<model::Tooth> read_teeth(const Table& table, double diameter) {
  const int n = table.integer("teeth", 1, 200);
  const std::vector<double> pitch = per_tooth(table, "pitch", n, {pi / 180, 2 * pi});
  const double turn = std::accumulate(pitch.begin(), pitch.end(), 0.0);
  if (!pitch.empty() && std::abs(turn - 2 * pi) > 1e-3)
    table.fail("pitch",
               fmt::format("the pitches add up to {:.5g} deg, not to 360 deg.", turn * 180 / pi));
  const Bounds small{-diameter / 20, diameter / 20};
  const std::vector<double> radial = per_tooth(table, "runout", n, small);
  const std::vector<double> axial = per_tooth(table, "axial_runout", n, small);
  std::vector<model::Tooth> teeth(n);
  for (int j = 0; j < n; ++j) {
    if (j > 0)
      teeth[j].offset =
          teeth[j - 1].offset + 2 * pi * (pitch.empty() ? 1.0 / n : pitch[j - 1] / turn);
    teeth[j].runout = {radial.empty() ? 0 : radial[j], 0, axial.empty() ? 0 : -axial[j]};
  }
  return teeth;
}

void read_profile(const Table& table, model::Tool& tool) {
  const std::string type = table.has("type")            ? table.text("type")
                           : table.has("lead_angle")    ? "face_mill"
                           : table.has("corner_radius") ? "bull_nose"
                                                        : "flat";
  if (type == "face_mill")
    tool.lead_angle = table.number("lead_angle", {5 * pi / 180, pi / 2});
  if (type == "ball")
    tool.corner_radius = tool.diameter / 2;
  else if (type == "bull_nose" || (type == "face_mill" && table.has("corner_radius")))
    tool.corner_radius = table.number("corner_radius", Bounds::non_negative(tool.diameter / 2));
  tool.lead_angle = std::min(tool.lead_angle, pi / 2);
  tool.corner_radius = std::min(tool.corner_radius, tool.diameter / 2);
  tool.minor_edge_angle = table.number("minor_edge_angle", {0.01 * pi / 180, 45 * pi / 180});
  tool.helix_angle = table.number("helix_angle", {-80 * pi / 180, 80 * pi / 180});
}

/// Refuses a force per area that was meant in N/mm².
void require_physical(const Table& table, const std::string& key, const Polyline& coefficient) {
  constexpr double least = 1e5; // [Pa]
  for (const auto& [height, value] : coefficient)
    if (value < least)
      table.fail(key, fmt::format(
                          "a cutting coefficient of {0:g} Pa is far below that of any material.\nA "
                          "bare number is in Pa; write \"{0:g} N/mm^2\" if that is meant.",
                          value));
}

void read_coefficients(const Table& table, model::Tool& tool) {
  for (int d = 0; d < 3; ++d) {
    tool.shear_coefficients[d] = table.profile(fmt::format("{}_coefficient", force_names[d]));
    tool.edge_coefficients[d] = table.profile(fmt::format("{}_edge_coefficient", force_names[d]));
  }
  require_physical(table, "tangential_coefficient", tool.shear_coefficients[0]);
  // This one may be zero or negative.
  for (const auto& point : tool.shear_coefficients[1])
    if (point[1] > 0)
      require_physical(table, "radial_coefficient", {point});
}

/// The columns of the feed per tooth, and of the mean force along x, y and z.
ColumnFinder force_columns(const TextTable& table, Progress& progress) {
  ColumnFinder columns(table, {{"feed", {"feed*", "ft", "c", "chip*"}, units_of(units::length)},
                               {"Fx", {"fx", "x"}, units_of(units::force)},
                               {"Fy", {"fy", "y"}, units_of(units::force)},
                               {"Fz", {"fz", "z"}, units_of(units::force)}});
  const bool named = columns.has(0) && columns.has(1) && columns.has(2) && columns.has(3);
  if (table.values.cols() != 4 && !named)
    throw InputError(table.where(),
                     fmt::format("this row has {} numbers. Mean forces need four: the feed per "
                                 "tooth, and the force along x, y and z.\nAmong more, name them "
                                 "feed, Fx, Fy and Fz.",
                                 table.values.cols()));
  columns.fill_in_order({0, 1, 2, 3}, progress);
  columns.warn_of_doubts(progress);
  if (const ColumnHeader& feed = table.headers[columns[0]];
      !feed.marked && !units_of(units::length)(feed.unit))
    throw InputError({table.file},
                     "the unit of the feed is unknown.\nBegin the file with a header such as "
                     "\"feed [mm], Fx [N], Fy [N], Fz [N]\".");
  return columns;
}

model::ForceRecording read_mean_forces(const Table& cutter, double diameter, Progress& progress) {
  const Table fit = cutter.table("fit");
  const auto [file, bytes] = fit.file("file");
  const TextTable table = parse_table(bytes, file, progress);
  const ColumnFinder columns = force_columns(table, progress);
  const Vector feeds = table.column(columns[0], units::length);
  if (feeds.minCoeff() <= 0 || feeds.minCoeff() == feeds.maxCoeff())
    throw InputError({file}, "a fit needs at least two different feeds, all above 0.");
  Matrix forces(feeds.size(), 3);
  for (int d = 0; d < 3; ++d)
    forces.col(d) =
        (fit.text("measured_on") == "tool" ? 1 : -1) * table.column(columns[1 + d], units::force);
  return {fit.text("direction") == "up",
          fit.number("axial_depth", Bounds::positive(100 * diameter)),
          fit.number_or("radial_depth", diameter, {1e-3 * diameter, diameter}),
          feeds,
          forces,
          cutter.where("fit"),
          fit.where("file")};
}

} // namespace

void read_milling_tool(const Table& table, model::Case& model, model::Recordings& recordings,
                       Progress& progress) {
  model::Tool& tool = model.tool.emplace();
  tool.diameter = table.number("diameter", Bounds::positive());
  tool.teeth = read_teeth(table, tool.diameter);
  read_profile(table, tool);
  tool.width_is_height = table.text("chip_width") == "height";
  tool.process_damping = table.number("process_damping", Bounds::non_negative());
  if (table.one_of({"tangential_coefficient", "fit"}) == "fit")
    recordings.forces = read_mean_forces(table, tool.diameter, progress);
  else
    read_coefficients(table, tool);
  if (const geometry::Box parts = model.structure.bounds(model::Body::tool); !parts.isEmpty())
    tool.tip = table.has("tip") ? table.vector("tip")
                                : Vec3(parts.center().x(), parts.center().y(), parts.min().z());
}

model::Tool read_boring_tool(const Table& table) {
  model::Tool tool;
  tool.teeth.resize(1);
  tool.shear_coefficients[1] = {{0, table.number("radial_coefficient")}};
  require_physical(table, "radial_coefficient", tool.shear_coefficients[1]);
  if (table.has("tangential_coefficient"))
    tool.shear_coefficients[0] = {
        {0, table.number("tangential_coefficient", Bounds::non_negative())}};
  return tool;
}

} // namespace lenz::input
