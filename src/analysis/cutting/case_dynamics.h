#pragma once

#include "cutting_steps.h"

namespace lenz::analysis {

/// Solves a case's modes, eddy currents and lobes with dampers, and holds the pass for the steps
/// that follow. Unless the case gives their count, the modes are doubled until no omitted one can
/// chatter at a depth that the run shows. All is collective.
class CaseDynamics {
public:
  /// `results` has the field, and gets the rest.
  CaseDynamics(model::Case model, int n_modes, Solvers& solvers, Results& results,
               const Communicator& comm, Progress& progress);

  int n_modes() const { return model_.mode_count; }
  /// Adds lobes and advice to each response, and the least current of MR dampers.
  void finish_stability(Progress& progress);

private:
  void solve(Progress& progress);
  std::vector<PathStage> even_stages(Progress& progress);

  model::Case model_; ///< with the present count of modes
  Solvers& solvers_;
  Results& results_;
  Communicator comm_;
  std::vector<machining::Place> engaged_;
  std::vector<double> even_;
  std::optional<StageSolver> stage_solver_;
  std::optional<Pass> pass_;
  std::optional<machining::Lobes> lobes_;
  bool modes_missing_ = false;
};

} // namespace lenz::analysis
