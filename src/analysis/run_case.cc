#include "lenz/analysis/run_case.h"

#include "analysis/cutting/case_dynamics.h"
#include "analysis/reuse/saved_model.h"
#include "lenz/core/units.h"
#include "lenz/machining/tool_path.h"

#include <fmt/format.h>

namespace lenz::analysis {

namespace {

void require_path_on_workpiece(const model::Case& model) {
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

} // namespace

Estimate validate(const model::Case& model, const Communicator& comm) {
  const Estimate size = estimate(model, comm);
  if (model.reduced_model)
    validate_reduced_model(model);
  require_path_on_workpiece(model);
  return size;
}

Results run_case(const model::Case& model, const Communicator& comm, Progress& progress,
                 Solvers* solvers, Checkpoints* checkpoints) {
  const std::unique_ptr<Solvers> own =
      model.reduced_model ? saved_solvers(model) : std::make_unique<Solvers>();
  Solvers& chosen = solvers == nullptr || model.reduced_model ? *own : *solvers;
  const int n_modes = chosen.first_mode_count(model, comm);
  Results results;
  if (!model.sources.empty())
    std::tie(results.fields, results.static_forces) = chosen.field(model, comm, progress);
  CaseDynamics dynamics(model, n_modes, chosen, results, comm, progress);
  if (model.field)
    results.flux_density = results.fields.steady->flux_density(model.field->points);
  if (model.exports && model.exports->dashpot)
    results.equivalent = equivalent_dashpot(model, results);
  if (const auto& vibration = results.vibration) {
    results.responses = solve_responses(model, results, progress);
    if (model.statics)
      results.static_deflections = static_deflections(*model.statics, *vibration,
                                                      results.responses.front().system, progress);
    dynamics.finish_stability(progress);
    Checkpoints none;
    solve_transients(model, *vibration, results.responses,
                     checkpoints != nullptr ? *checkpoints : none, comm, progress);
    compare_with_transient(model, results.responses.front(), progress);
  }
  if (model.induced)
    results.induced = solve_induced(model, results, progress);
  if (model.exports && model.exports->reduced_model && !model.reduced_model)
    results.reduced_model = reduced_model(model, results, comm, progress);
  return results;
}

} // namespace lenz::analysis
