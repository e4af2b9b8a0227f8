#pragma once

#include "place_search.h"

/// The steps of `run_case` that follow a cut along its pass. All are collective.
namespace lenz::analysis {

/// The lobes at the `even` distances and at the weakest places, with their errors. `results` has
/// those of the modes and the eddy currents.
machining::Lobes solve_lobes(Pass& pass, const Variant& variant, const std::vector<double>& even,
                             const Results& results, Progress& progress);
void warn_about_lobes(const Pass& pass, const Variant& variant, const machining::Lobes& lobes,
                      Progress& progress);
/// Warns if a pass has chattered although its lobes allow it.
void compare_with_transient(const model::Case& model, const Response& response, Progress& progress);

/// The relative error of the limit at a place, by perturbing the frequencies and the eddy damping
/// by their own errors. For boring without a speed, it is that of the limit at every speed.
std::optional<double> limit_error(PlaceSearch& search, const Accuracy& accuracy, double distance,
                                  std::optional<double> speed);

/// The depth at which a mode above the computed ones may begin to chatter, if that is below a depth
/// that the run shows: the highest of the `lobes`, or without them that of the transient.
std::optional<double> onset_of_omitted_modes(const model::Case& model, const Results& results,
                                             const std::vector<machining::Place>& places,
                                             const std::optional<machining::Lobes>& lobes,
                                             const Communicator& comm);

/// Changes the absorbers' settings to those with the highest zero-order limit, by the simplex
/// method (Nelder and Mead, 1965).
Tuning tune_absorbers(Pass& pass, Results& results, Progress& progress);
/// The least current of MR dampers at which the cut is stable, by a scan and then bisection.
CurrentSearch search_current(const Pass& pass, const Results& results, Progress& progress);

/// Adds the advice to each response, which has its lobes, by a best-first search over the speeds.
void recommend_cuts(Pass& pass, const std::vector<machining::Place>& engaged, StageSolver& solver,
                    Results& results, Progress& progress);

/// What a transient says of a recommended cut.
struct Trial {
  bool engaged = false;
  bool chatter = false;
  machining::CutMotion motion;
  double share = 1; ///< of the path that was simulated
};
/// Simulates the case's cut at a constant speed. Of a path that would take long, only the stretch
/// around `distance`.
Trial try_cut(model::Case model, const Vibration& vibration, dynamics::System system,
              bool watch_gaps, double distance, const Communicator& comm);

/// The variant that a response stands for.
inline Variant variant_of(const Results& results, int response) {
  return {results.settings, response == 0 ? Variant::Dampers::all : Variant::Dampers::none};
}

} // namespace lenz::analysis
