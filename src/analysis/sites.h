#pragma once

#include "lenz/machining/cut_site.h"
#include "steps.h"

namespace lenz::analysis {

/// The places of a pass, ready for limits to be found with any settings. All is collective.
class Sites {
public:
  enum class Dampers { all, without_eddy_currents, none };

  Sites(const model::Case& model, const std::vector<PathStage>& stages, const Team& team);

  /// The same places, with the measured modes of another current.
  Sites at_current(double current) const;

  machining::Lobes lobes(const model::StabilityRequest& request, const dynamics::Settings& settings,
                         Dampers dampers, const std::function<void(double)>& advance = {}) const;
  /// Over all places and speeds; at most the request's greatest depth.
  double lowest_depth(const model::StabilityRequest& request, const dynamics::Settings& settings,
                      Dampers dampers = Dampers::all) const;

private:
  struct Site {
    double distance;
    Vibration vibration;
    model::Impedance eddy;
    machining::CutSite cut;
  };

  machining::CutSite cut_site(const Vibration& vibration, double distance) const;

  const model::Case& model_;
  Team team_;
  std::vector<Site> sites_;
};

/// Changes the settings to the best ones.
Tuning tune_absorbers(const model::Case& model, const Sites& sites, Results& results,
                      Progress& progress);
CurrentSearch search_current(const model::Case& model, const Sites& sites, const Results& results,
                             const Team& team, Progress& progress);
/// Adds the lobes to each response.
void solve_stability(const model::Case& model, const Sites& sites, Results& results,
                     Progress& progress);

/// Warns if a pass has chattered although its lobes allow it.
void compare_with_transient(const model::Case& model, const Response& response, Progress& progress);

} // namespace lenz::analysis
