#include "case_dynamics.h"

#include <fmt/format.h>

namespace lenz::analysis {

CaseDynamics::CaseDynamics(model::Case model, int n_modes, Solvers& solvers, Results& results,
                           const Communicator& comm, Progress& progress)
    : model_(std::move(model)), solvers_(solvers), results_(results), comm_(comm) {
  constexpr int max_modes = 80;
  const bool cuts = model_.stability || model_.transient;
  if (cuts)
    engaged_ =
        machining::engaged_places(model_.structure, model_.tool.value(), model_.cut.value(), comm);
  if (model_.stability)
    even_ = machining::even_distances(engaged_, model_.stability->n_positions);
  for (model_.mode_count = n_modes;; model_.mode_count *= 2) {
    solve(progress);
    const std::optional<double> onset =
        cuts ? onset_of_omitted_modes(model_, results, engaged_, lobes_, comm) : std::nullopt;
    if (!onset)
      return;
    const int n = results.vibration.value().modes.n_natural;
    if (model_.mode_count_follows_cut() && 2 * n <= max_modes) {
      progress.note(fmt::format("modes above the first {} may chatter, so {} are taken", n, 2 * n));
      continue;
    }
    modes_missing_ = true;
    results.accuracy.without_estimate.push_back(fmt::format("the modes above the first {}", n));
    progress.warn(fmt::format(
        "modes above the first {} may chatter from a depth of about {:.2g} mm, so deeper cuts may "
        "not be as stable as they seem. {}",
        n, 1000 * *onset,
        model_.mode_count_given ? "Leave out count in [modes], to take as many as the cut needs."
        : model_.reduced_model  ? "Solve the case without its reduced model."
                                : "Give a higher count in [modes]."));
    return;
  }
}

std::vector<PathStage> CaseDynamics::even_stages(Progress& progress) {
  if (results_.vibration.value().system.damping_ratios.minCoeff() == 0)
    throw InputError(model_.stability.value().where,
                     "a mode has no damping of its own, so any depth may chatter.\n"
                     "Set damping_ratio on every part and mode.");
  std::vector<PathStage> stages;
  for (const double distance : even_) {
    stages.push_back(stage_solver_.value().modes(model_, distance, progress));
    progress.advance(static_cast<double>(stages.size()) / count(even_));
  }
  return stages;
}

void CaseDynamics::solve(Progress& progress) {
  pass_.reset();
  results_.damping.reset();
  StageSolver& stage_solver = stage_solver_.emplace(solvers_, results_, comm_);
  if (model_.needs_system())
    results_.vibration = solve_vibration(model_, comm_, progress, solvers_);
  // These come before the eddy currents, whose memory they would otherwise add to.
  std::vector<PathStage> stages =
      model_.stability ? even_stages(progress) : std::vector<PathStage>();
  if (model_.needs_eddy_currents())
    results_.damping = solvers_.damping(model_, results_, comm_, progress);
  results_.accuracy = accuracy_of(model_, results_);
  if (results_.vibration)
    results_.settings = {model_.absorbers, yield_forces(model_, results_.fields)};
  if (!model_.stability)
    return;
  for (PathStage& stage : stages)
    stage_solver.add_eddy_currents(model_, stage);
  Pass& pass = pass_.emplace(model_, engaged_, std::move(stages), &stage_solver, comm_);
  if (model_.tuning)
    results_.tuning = tune_absorbers(pass, results_, progress);
  progress.stage("stability");
  lobes_ = solve_lobes(pass, variant_of(results_, 0), even_, results_, progress);
}

void CaseDynamics::finish_stability(Progress& progress) {
  if (!pass_ || !lobes_)
    return;
  Pass& pass = *pass_;
  std::vector<Response>& responses = results_.responses;
  if (modes_missing_) {
    lobes_->error_estimate.reset();
    for (machining::WeakestPlace& place : lobes_->weakest)
      place.error_estimate.reset();
  }
  warn_about_lobes(pass, variant_of(results_, 0), *lobes_, progress);
  responses.front().lobes = lobes_;
  if (count(responses) > 1) {
    progress.stage("stability without dampers");
    responses.back().lobes = solve_lobes(pass, variant_of(results_, 1), even_, results_, progress);
  }
  Accuracy& accuracy = results_.accuracy;
  accuracy.depth = lobes_->error_estimate;
  for (const machining::WeakestPlace& place : lobes_->weakest)
    accuracy.depth = std::max(accuracy.depth, place.error_estimate);
  if (pass.stock_effect() > accuracy.frequencies.value_or(0))
    accuracy.without_estimate.emplace_back("how the stock's removal changes the modes");

  if (model_.mr.max_current)
    results_.current_search = search_current(pass, results_, progress);
  const model::StabilityRequest& request = model_.stability.value();
  if (const double error = accuracy.frequencies.value_or(0);
      request.recommend && !request.spindle_speeds.empty() && error > request.speed_margin)
    progress.warn(fmt::format("the estimated error of the frequencies, {:.2g}%, is above "
                              "speed_margin, so the recommended speed may miss its pocket. Tighten "
                              "the tolerance, or widen that margin.",
                              100 * error));
  recommend_cuts(pass, engaged_, stage_solver_.value(), results_, progress);
  results_.stages = pass.stages();
}

int mode_count_for_cut(const model::Case& model, Solvers& solvers, const Communicator& comm) {
  Progress silent;
  Results results;
  if (!model.sources.empty())
    results.fields = solvers.field(model, comm, silent).first;
  return CaseDynamics(model, model.mode_count, solvers, results, comm, silent).n_modes();
}

} // namespace lenz::analysis
