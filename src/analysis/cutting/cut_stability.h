#pragma once

#include "cutting_steps.h"

namespace lenz::analysis {

/// The stability of a case's cut, in the steps that `run_case` takes between its own. They do
/// nothing if the case has no cut. `model` has the present number of modes. All is collective.
class CutStability {
public:
  /// Each step reads what `results` has by then, and adds to it.
  CutStability(const model::Case& model, Solvers& solvers, Results& results,
               const Communicator& comm);

  /// Of the stock that is left at evenly spaced places. These come before the eddy currents, whose
  /// memory they would otherwise add to.
  void solve_modes_along_path(const model::Case& model, Progress& progress);
  /// Tunes the absorbers first, if the case asks for that.
  void solve_lobes_with_dampers(const model::Case& model, Progress& progress);
  /// Whether an omitted mode could chatter at a depth that the run shows, so that the steps above
  /// must be taken again. Where no more modes may be taken, it warns instead.
  bool needs_more_modes(const model::Case& model, Progress& progress);
  /// Adds lobes and a recommended cut to each response, and the least current of MR dampers.
  void compare_and_advise(Progress& progress);

private:
  Solvers& solvers_;
  Results& results_;
  Communicator comm_;
  std::vector<machining::Place> engaged_;
  std::vector<double> even_;
  std::optional<StageSolver> stage_solver_;
  std::vector<PathStage> even_stages_;
  std::optional<Pass> pass_;
  std::optional<machining::Lobes> lobes_;
  bool modes_missing_ = false;
};

} // namespace lenz::analysis
