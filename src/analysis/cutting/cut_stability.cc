#include "cut_stability.h"

#include <fmt/format.h>

#include <utility>

namespace lenz::analysis {
namespace {

void drop_error_estimates(machining::Lobes& lobes) {
  lobes.error_estimate.reset();
  for (machining::WeakestPlace& place : lobes.weakest)
    place.error_estimate.reset();
}

} // namespace

CutStability::CutStability(const model::Case& model, Solvers& solvers, Results& results,
                           const Communicator& comm)
    : solvers_(solvers), results_(results), comm_(comm) {
  if (model.stability || model.transient)
    engaged_ =
        machining::engaged_places(model.structure, model.tool.value(), model.cut.value(), comm);
  if (model.stability)
    even_ = machining::even_distances(engaged_, model.stability->n_positions);
}

void CutStability::solve_modes_along_path(const model::Case& model, Progress& progress) {
  if (!model.stability)
    return;
  if (results_.vibration.value().system.damping_ratios.minCoeff() == 0)
    throw InputError(model.stability->where,
                     "a mode has no damping of its own, so any depth may chatter.\n"
                     "Set damping_ratio on every part and mode.");
  StageSolver& solver = stage_solver_.emplace(solvers_, results_, comm_);
  for (const double distance : even_) {
    even_stages_.push_back(solver.modes(model, distance, progress));
    progress.advance(static_cast<double>(even_stages_.size()) / count(even_));
  }
}

void CutStability::solve_lobes_with_dampers(const model::Case& model, Progress& progress) {
  if (!stage_solver_)
    return;
  for (PathStage& stage : even_stages_)
    stage_solver_->add_eddy_currents(model, stage);
  Pass& pass =
      pass_.emplace(model, engaged_, std::exchange(even_stages_, {}), &*stage_solver_, comm_);
  if (model.tuning)
    results_.tuning = tune_absorbers(pass, results_, progress);
  progress.stage("stability");
  lobes_ = solve_lobes(pass, variant_of(results_, 0), even_, results_, progress);
}

bool CutStability::needs_more_modes(const model::Case& model, Progress& progress) {
  constexpr int max_modes = 80;
  if (!model.stability && !model.transient)
    return false;
  const std::optional<double> onset =
      onset_of_omitted_modes(model, results_, engaged_, lobes_, comm_);
  if (!onset)
    return false;
  const int n = results_.vibration.value().modes.n_natural;
  if (model.mode_count_follows_cut() && 2 * n <= max_modes) {
    progress.note(fmt::format("modes above the first {} may chatter, so {} are taken", n, 2 * n));
    pass_.reset();
    return true;
  }
  modes_missing_ = true;
  results_.accuracy.without_estimate.push_back(fmt::format("the modes above the first {}", n));
  progress.warn(fmt::format(
      "modes above the first {} may chatter from a depth of about {:.2g} mm, so deeper cuts may "
      "not be as stable as they seem. {}",
      n, 1000 * *onset,
      model.mode_count_given ? "Leave out count in [modes], to take as many as the cut needs."
      : model.reduced_model  ? "Solve the case without its reduced model."
                             : "Give a higher count in [modes]."));
  return false;
}

void CutStability::compare_and_advise(Progress& progress) {
  if (!pass_ || !lobes_)
    return;
  Pass& pass = *pass_;
  const model::Case& model = pass.model();
  std::vector<Response>& responses = results_.responses;
  if (modes_missing_)
    drop_error_estimates(*lobes_);
  warn_about_lobes(pass, variant_of(results_, 0), *lobes_, progress);
  responses.front().lobes = lobes_;
  if (count(responses) > 1) {
    progress.stage("stability without dampers");
    machining::Lobes& bare = responses.back().lobes.emplace(
        solve_lobes(pass, variant_of(results_, 1), even_, results_, progress));
    if (modes_missing_)
      drop_error_estimates(bare);
  }
  Accuracy& accuracy = results_.accuracy;
  accuracy.depth = lobes_->error_estimate;
  for (const machining::WeakestPlace& place : lobes_->weakest)
    accuracy.depth = std::max(accuracy.depth, place.error_estimate);
  if (pass.stock_effect() > accuracy.frequencies.value_or(0))
    accuracy.without_estimate.emplace_back("how the stock's removal changes the modes");

  if (model.mr.max_current)
    results_.current_search = search_current(pass, results_, progress);
  const model::StabilityRequest& request = model.stability.value();
  if (const double error = accuracy.frequencies.value_or(0);
      request.recommend && !request.spindle_speeds.empty() && error > request.speed_margin)
    progress.warn(fmt::format("the estimated error of the frequencies, {:.2g}%, is above "
                              "speed_margin, so the recommended speed may miss its pocket. Tighten "
                              "the tolerance, or widen that margin.",
                              100 * error));
  recommend_cuts(pass, engaged_, stage_solver_.value(), results_, progress);
  results_.stages = pass.stages();
}

} // namespace lenz::analysis
