#include "input/case/readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

Polyline read_curve(const Table& entry, const std::string& key) {
  Polyline curve = entry.pairs(key);
  for (int k = 0; k < count(curve); ++k)
    if (curve[k][0] < 0 || curve[k][1] < 0 || (k > 0 && curve[k][0] <= curve[k - 1][0]))
      throw InputError(
          entry.where(key, k),
          fmt::format("point {} of \"{}\" is negative, or its first value does not rise.", k + 1,
                      key));
  return curve;
}

/// The currents that all tables cover.
std::array<double, 2> tabulated_currents(const model::Case& model) {
  std::array<double, 2> range{0, std::numeric_limits<double>::infinity()};
  for (const auto& [mode, rows] : model.mr.tables)
    range = {std::max(range[0], rows.front().current), std::min(range[1], rows.back().current)};
  for (const model::Damper& damper : model.dampers)
    if (damper.yield && !damper.yield->field_point && damper.yield->force.size() > 1)
      range = {std::max(range[0], damper.yield->force.front()[0]),
               std::min(range[1], damper.yield->force.back()[0])};
  return range;
}

void read_search(const Table& table, model::Case& model) {
  const model::Cut cut = model.cut.value_or(model::Cut());
  if (!model.stability || cut.axial_depth == 0 || cut.spindle_speed == 0)
    table.fail("max_current", "the least current needs [stability], and a [cut] with its "
                              "\"axial_depth\" and \"spindle_speed\".");
  for (const model::Damper& damper : model.dampers)
    if (damper.yield && damper.yield->field_point && !model.mr.coil)
      table.fail(
          "max_current",
          fmt::format(
              "\"{}\" follows the computed field, so the search needs the \"coil\" that makes it.",
              damper.name));
  model.mr.max_current = table.number("max_current", Bounds::positive());
}

} // namespace

model::Yield read_yield(const Table& entry, const model::Case& model) {
  if (entry.one_of({"yield_force", "yield_stress"}) == "yield_force")
    return {read_curve(entry, "yield_force"), std::nullopt};
  if (model.sources.empty())
    entry.fail("yield_stress", "\"yield_stress\" needs a [[coil]] or a [[magnet]] for its field.");
  model::Yield yield{read_curve(entry, "yield_stress"),
                     entry.vector(entry.has("at") && !entry.has("field_at") ? "at" : "field_at")};
  const double area = entry.number("area", Bounds::positive());
  for (std::array<double, 2>& point : yield.force)
    point[1] *= area;
  return yield;
}

std::vector<model::ModeAtCurrent> read_mode_table(const Table& entry) {
  std::vector<model::ModeAtCurrent> rows;
  for (const Table& row : entry.non_empty("at_current", entry.tables("at_current"))) {
    const model::MeasuredMode mode = read_modal_values(row, {});
    const double current = row.number("current", Bounds::non_negative());
    if (!rows.empty() && current <= rows.back().current)
      row.fail("current", "the currents of \"at_current\" must rise from row to row.");
    rows.push_back({current, mode.omega, mode.damping_ratio, mode.mass * square(mode.omega)});
  }
  return rows;
}

void read_mr_supply(const Table& top, model::Case& model, Progress& progress) {
  model::MrSupply& mr = model.mr;
  const bool yields =
      std::any_of(model.dampers.begin(), model.dampers.end(),
                  [](const model::Damper& damper) { return damper.yield.has_value(); });
  if (!yields && mr.tables.empty()) {
    if (top.has("mr"))
      top.fail("mr", "[mr] needs an [[mr_damper]], or a [[mode]] with \"at_current\".");
    return;
  }
  const Table table = top.table("mr");
  if (table.has("coil")) {
    mr.coil = table.index_of("coil", table.text("coil"), model.sources.coils, "coil");
    const model::Coil& coil = model.sources.coils[*mr.coil];
    mr.current = std::abs(coil.current);
    if (mr.current == 0 || coil.strength.varies())
      table.fail("coil", fmt::format("\"{}\" must be a coil with a steady current other than 0.",
                                     coil.name));
  } else {
    mr.current = table.number("current", Bounds::non_negative());
  }
  if (yields)
    mr.amplitude = table.number("amplitude", Bounds::positive());
  if (table.has("max_current"))
    read_search(table, model);
  const auto [lowest, highest] = tabulated_currents(model);
  if (std::max(mr.current, mr.max_current.value_or(0)) > highest ||
      (mr.max_current ? 0 : mr.current) < lowest)
    progress.warn(table.where().annotate(
        fmt::format("the tables cover only {:g} to {:g} A. Beyond that their end values are used.",
                    lowest, highest)));
  model.measured_modes = mr.modes_at(mr.current, model.measured_modes);
}

} // namespace lenz::input
