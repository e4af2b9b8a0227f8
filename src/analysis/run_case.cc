#include "lenz/analysis/run_case.h"

#include "lenz/analysis/estimate.h"
#include "lenz/core/units.h"
#include "lenz/machining/tool_path.h"
#include "sites.h"

#include <fmt/format.h>

namespace lenz::analysis {

void validate(const model::Case& model) {
  estimate(model);
  const geometry::Box workpiece = model.structure.bounds(model::Body::workpiece);
  if (!model.tool || !model.cut || workpiece.isEmpty() ||
      !machining::swept_points(model.structure, *model.tool, *model.cut, 1).empty())
    return;
  const auto span = [&](int d) {
    return fmt::format("{:.4g} to {}", 1000 * workpiece.min()[d],
                       units::millimetres(workpiece.max()[d]));
  };
  throw InputError(model.cut->path_where,
                   fmt::format("the path misses the workpiece: no tooth ever meets it.\nThe "
                               "workpiece spans x from {}, y from {} and z from {}. The path is "
                               "that of the middle of the cutter's tip, at z = {}.",
                               span(0), span(1), span(2),
                               units::millimetres(model.cut->path.front().z())));
}

Results run_case(const model::Case& model, const Team& team, Progress& progress, Reuse* reuse) {
  Results results;
  if (!model.sources.empty())
    std::tie(results.fields, results.static_forces) = reuse != nullptr
                                                          ? reuse->field(model, team, progress)
                                                          : field_and_forces(model, team, progress);
  if (model.field)
    results.flux_density = results.fields.steady->flux_density(model.field->points);
  if (model.needs_system())
    results.vibration = solve_vibration(model, team, progress, reuse);
  // These come before the eddy currents, whose memory they would otherwise add to.
  std::vector<PathStage> stages;
  if (model.stability)
    stages = path_stages(model, results.vibration.value(), team, progress, reuse);
  const auto damping = [&](Progress& to) {
    return solve_damping(model, results.fields, results.vibration, team, to);
  };
  if (model.needs_eddy_currents())
    results.damping =
        reuse != nullptr ? reuse->damping(model, damping, progress) : damping(progress);
  if (model.exports && model.exports->dashpot)
    results.equivalent = equivalent_dashpot(model, results);
  if (const auto& vibration = results.vibration) {
    results.settings = {model.absorbers, yield_forces(model, results.fields)};
    std::optional<Sites> sites;
    if (model.stability)
      sites.emplace(model, stages, results, team);
    if (sites && model.tuning)
      results.tuning = tune_absorbers(model, *sites, results, progress);
    results.responses = solve_responses(model, results, progress);
    if (model.statics)
      results.static_deflections =
          static_deflections(*model.statics, *vibration, results.responses.front().system);
    if (sites)
      solve_stability(model, *sites, results, progress);
    if (sites && model.mr.max_current)
      results.current_search = search_current(model, *sites, results, team, progress);
    solve_transients(model, *vibration, results.responses, team, progress);
  }
  if (model.induced)
    results.induced = solve_induced(model, results, progress);
  return results;
}

} // namespace lenz::analysis
