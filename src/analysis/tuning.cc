#include "analysis/cutting/cutting_steps.h"
#include "lenz/core/optimise.h"
#include "lenz/core/units.h"

#include <fmt/format.h>

#include <set>

namespace lenz::analysis {
namespace {

/// The logarithms of the values that may change.
class Variables {
public:
  Variables(const model::TuningRequest& request, const dynamics::Settings& given) : given_(given) {
    for (const int a : request.absorbers) {
      if (request.stiffness)
        entries_.push_back({a, &model::Absorber::stiffness, *request.stiffness});
      if (request.damping)
        entries_.push_back({a, &model::Absorber::damping, *request.damping});
    }
  }

  int size() const { return count(entries_); }
  Vector bounds(int end) const {
    return Vector::NullaryExpr(size(), [&](Index k) { return std::log(entries_[k].range[end]); });
  }

  Vector of(const dynamics::Settings& settings) const {
    return Vector::NullaryExpr(size(), [&](Index k) {
      const auto& [a, value, range] = entries_[k];
      return std::log(std::clamp(settings.absorbers[a].*value, range[0], range[1]));
    });
  }

  dynamics::Settings settings(const Vector& x) const {
    dynamics::Settings changed = given_;
    for (int k = 0; k < size(); ++k)
      changed.absorbers[entries_[k].absorber].*entries_[k].value = std::exp(x[k]);
    return changed;
  }

  void warn_of_bounds(const Vector& x, const Location& where, Progress& progress) const {
    for (int k = 0; k < size(); ++k)
      if (std::min(x[k] - bounds(0)[k], bounds(1)[k] - x[k]) < 1e-2)
        progress.warn(where.annotate(fmt::format(
            "the best {} of \"{}\" lies at an end of its range. A wider range may do better.",
            entries_[k].value == &model::Absorber::stiffness ? "stiffness" : "damping",
            given_.absorbers[entries_[k].absorber].name)));
  }

private:
  struct Entry {
    int absorber;
    double model::Absorber::*value;
    std::array<double, 2> range;
  };

  dynamics::Settings given_;
  std::vector<Entry> entries_;
};

/// The depth is flat wherever an absorber is far from every mode. So each one in turn is tried at
/// and below the lowest modes, and the search starts from the best.
Vector best_start(const model::TuningRequest& request, const Variables& variables,
                  const dynamics::Settings& given, const dynamics::System& bare,
                  const Objective& depth) {
  constexpr int max_trials = 12;
  constexpr double distinct = 1.05; // the ratio of two frequencies
  constexpr double trial_damping_ratio = 0.2;
  std::vector<double> omegas;
  for (const int mode : bare.real_modes())
    if (count(omegas) < max_trials &&
        (omegas.empty() || bare.omega[mode] > distinct * omegas.back()))
      for (const double factor : {0.7, 0.85, 1.0})
        omegas.push_back(factor * bare.omega[mode]);
  Vector best = variables.of(given);
  double greatest = depth(best);
  for (const int a : request.absorbers)
    for (const double omega : omegas) {
      dynamics::Settings trial = variables.settings(best);
      model::Absorber& absorber = trial.absorbers[a];
      absorber.stiffness = absorber.mass * square(omega);
      absorber.damping = 2 * trial_damping_ratio * absorber.mass * omega;
      const Vector x = variables.of(trial);
      if (const double value = depth(x); value > greatest) {
        greatest = value;
        best = x;
      }
    }
  return best;
}

/// The lowest limit over the pass and the speeds. Hundreds of trials need the cheap method, and
/// keep to the places that were weakest in a search; the lobes then take the case's own method.
class LowestDepth {
public:
  explicit LowestDepth(Pass& pass)
      : pass_(pass), speeds_{pass.model().stability.value().spindle_speeds,
                             pass.model().stability.value().max_depth} {}

  double searched(const dynamics::Settings& settings) {
    if (!pass_.model().cut.value().boring)
      if (const machining::Lobes lobes{{}, PlaceSearch(pass_, {settings}, true).weakest(speeds_)};
          const std::optional<int> worst = lobes.worst_speed())
        places_.insert(lobes.weakest[*worst].distance);
    return at_known_places({settings});
  }

  double at_known_places(const Variant& variant) const {
    PlaceSearch search(pass_, variant, true);
    double lowest = speeds_.max_depth;
    if (pass_.model().cut.value().boring)
      return std::min(lowest, search.limit_at_any_speed().value_or(machining::Limit{lowest}).depth);
    std::set<double> places = places_;
    for (const PathStage& stage : pass_.stages())
      places.insert(stage.distance);
    for (const double distance : places)
      lowest = lowest_depth(search.at(distance, speeds_), lowest);
    return lowest;
  }

private:
  Pass& pass_;
  PlaceSearch::Speeds speeds_;
  std::set<double> places_;
};

} // namespace

Tuning tune_absorbers(Pass& pass, Results& results, Progress& progress) {
  progress.stage("tuning");
  const model::Case& model = pass.model();
  const model::TuningRequest& request = model.tuning.value();
  const model::StabilityRequest& limits = model.stability.value();
  LowestDepth lowest(pass);
  dynamics::Settings& settings = results.settings;
  Tuning tuning{lowest.searched(settings)};
  if (const Variables variables(request, settings); variables.size() > 0) {
    const Objective depth = [&](const Vector& x) {
      return lowest.at_known_places({variables.settings(x)});
    };
    constexpr double first_step = 0.2; // of the logarithms
    const Vector best = maximise(
        depth, best_start(request, variables, settings, results.vibration.value().system, depth),
        variables.bounds(0), variables.bounds(1), first_step, model.tolerance / 10);
    variables.warn_of_bounds(best, request.where, progress);
    settings = variables.settings(best);
  }
  tuning.depth = lowest.searched(settings);
  if (tuning.depth >= limits.max_depth)
    progress.warn(request.where.annotate(
        fmt::format("the tuning stopped at max_depth, {}. Raise that in [stability] to go on.",
                    units::millimetres(limits.max_depth))));

  const int n = count(request.stiffness_factors) * count(request.damping_factors);
  for (const double stiffness : request.stiffness_factors)
    for (const double damping : request.damping_factors) {
      dynamics::Settings detuned = settings;
      for (const int a : request.absorbers) {
        detuned.absorbers[a].stiffness *= stiffness;
        detuned.absorbers[a].damping *= damping;
      }
      Tuning::Point& point = tuning.map.emplace_back(
          Tuning::Point{stiffness, damping, lowest.at_known_places({detuned})});
      if (results.damping)
        point.without_eddy_currents =
            lowest.at_known_places({detuned, Variant::Dampers::without_eddy_currents});
      progress.advance(static_cast<double>(tuning.map.size()) / n);
    }
  return tuning;
}

} // namespace lenz::analysis
