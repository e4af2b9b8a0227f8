#include "lenz/core/limits.h"
#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

std::vector<double> read_masses(const Table& table, const model::Sources& sources) {
  if (!table.has("max_magnet_mass"))
    return {};
  std::vector<double> masses =
      table.non_empty("max_magnet_mass", table.series("max_magnet_mass", Bounds::positive()));
  for (const model::Magnet& magnet : sources.magnets)
    if (magnet.density == 0)
      table.fail("max_magnet_mass",
                 fmt::format("to be weighed, magnet \"{}\" needs a \"grade\" or a \"density\".",
                             magnet.name));
  // In this order, more mass never gives a worse optimum.
  std::sort(masses.begin(), masses.end());
  return masses;
}

} // namespace

model::OptimisationRequest read_optimisation(const Table& table, const model::Sources& sources,
                                             const SettingCheck& check) {
  model::OptimisationRequest request;
  model::StudyRequest& space = request.space;
  const std::string sense = table.one_of({"maximise", "minimise"});
  request.maximise = sense == "maximise";
  request.where = table.where();
  space.outputs = {table.text(sense)};
  space.outputs_where = table.where(sense);
  space.seed = table.integer("seed", 0, std::numeric_limits<int>::max());
  space.variables = read_variables(table, true, check);
  if (space.variables.empty())
    table.fail("", "[optimise] needs an [[optimise.vary]].");

  double n_combinations = 1;
  for (int v = 0; v < count(space.variables); ++v) {
    if (space.variables[v].range && space.variables[v].whole)
      table.tables("vary")[v].fail("range", "a key that takes whole numbers needs \"values\".");
    n_combinations *= std::max(1, count(space.variables[v].values));
  }
  if (n_combinations > limits::series)
    table.fail("", fmt::format("the values have {:g} combinations, above the limit of {}.",
                               n_combinations, limits::series));
  space.n_designs = static_cast<int>(n_combinations);
  request.n_evaluations = table.integer("evaluations", 1, limits::series);
  request.max_magnet_masses = read_masses(table, sources);
  request.clearance = table.number("clearance", Bounds::non_negative());
  for (const Table& zone : table.tables("keep_out"))
    request.keep_out.push_back({geometry::cuboid(zone.vector("center"), Mat3::Identity(),
                                                 zone.vector("size", Bounds::positive())),
                                zone.where()});
  return request;
}

} // namespace lenz::input
