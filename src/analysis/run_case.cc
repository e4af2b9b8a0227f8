#include "lenz/analysis/run_case.h"

#include "analysis/cutting/cut_stability.h"

namespace lenz::analysis {
namespace {

/// The field, the modes, and the eddy currents of those modes in that field. The modes are doubled
/// while an omitted one could chatter in the cut. Returns their number.
int solve_fields_and_modes(model::Case model, int n_modes, Solvers& solvers, CutStability& cut,
                           Results& results, const Communicator& comm, Progress& progress) {
  if (!model.sources.empty())
    std::tie(results.fields, results.static_forces) = solvers.field(model, comm, progress);
  for (model.mode_count = n_modes;; model.mode_count *= 2) {
    if (model.needs_system())
      results.vibration = solve_vibration(model, comm, progress, solvers);
    cut.solve_modes_along_path(model, progress);
    if (model.needs_eddy_currents())
      results.damping = solvers.damping(model, results, comm, progress);
    results.accuracy = accuracy_of(model, results);
    if (results.vibration)
      results.settings = {model.absorbers, yield_forces(model, results.fields)};
    cut.solve_lobes_with_dampers(model, progress);
    if (!cut.needs_more_modes(model, progress))
      return model.mode_count;
    results.damping.reset();
  }
}

} // namespace

Results run_case(const model::Case& model, Solvers& solvers, Checkpoints& checkpoints,
                 const Communicator& comm, Progress& progress) {
  Results results;
  CutStability cut(model, solvers, results, comm);
  solve_fields_and_modes(model, solvers.first_mode_count(model, comm), solvers, cut, results, comm,
                         progress);

  if (model.field)
    results.flux_density = results.fields.steady->flux_density(model.field->points);
  if (model.exports && model.exports->dashpot)
    results.equivalent = equivalent_dashpot(model, results);
  if (const auto& vibration = results.vibration) {
    results.responses = coupled_systems(model, results);
    solve_responses(model, *vibration, results.responses, progress);
    if (model.statics)
      results.static_deflections = static_deflections(*model.statics, *vibration,
                                                      results.responses.front().system, progress);
    cut.compare_and_advise(progress);
    solve_transients(model, *vibration, results.responses, checkpoints, comm, progress);
    compare_with_transient(model, results.responses.front(), progress);
  }
  if (model.induced)
    results.induced = solve_induced(model, results, progress);
  if (model.exports && model.exports->reduced_model)
    results.reduced_model = solvers.reduced_model(model, results, comm, progress);
  return results;
}

int mode_count_for_cut(const model::Case& model, Solvers& solvers, const Communicator& comm) {
  Progress silent;
  Results results;
  CutStability cut(model, solvers, results, comm);
  return solve_fields_and_modes(model, model.mode_count, solvers, cut, results, comm, silent);
}

} // namespace lenz::analysis
