#include "cutting_steps.h"
#include "lenz/core/units.h"

#include <fmt/format.h>

#include <list>
#include <utility>

namespace lenz::analysis {
namespace {

using machining::Bound;

/// Down to two digits, as a depth is dialled in.
double rounded_down(double depth) {
  if (depth <= 0)
    return 0;
  const double per_unit = std::pow(10.0, 1 - std::floor(std::log10(depth) + 1e-9));
  return std::floor(depth * per_unit + 1e-6) / per_unit;
}

/// The pass at other depths than the given one, each with the stock that it removes.
class Passes {
public:
  Passes(Pass& given, const std::vector<machining::Place>& engaged, StageSolver& solver,
         Progress& progress)
      : given_(given), engaged_(engaged), solver_(solver), progress_(progress) {}

  /// One whose frequencies are within `slack` of those that a depth leaves, or whose depth is
  /// within `spread` of it. Both are relative.
  Pass& near(double depth, double slack, double spread) {
    if (!solver_.changes_structure(given_.model()))
      return given_;
    Pass* best = &given_;
    for (Pass& pass : others_)
      best = mismatch(pass, depth) < mismatch(*best, depth) ? &pass : best;
    if (mismatch(*best, depth) <= slack || std::abs(ratio(*best, depth) - 1) <= spread)
      return *best;
    model::Case model = given_.model();
    if (model.reduced_model)
      return given_;
    model.cut = model.cut.value().at_depth(depth);
    return others_.emplace_back(model, engaged_,
                                std::vector{solver_.uncut(engaged_.front().distance)}, &solver_,
                                given_.comm());
  }
  Pass& roughly(double depth) { return near(depth, rough_slack, rough_spread); }
  Pass& exactly(double depth) { return near(depth, exact_slack, 0); }

  bool is_exact(const Pass& pass, double depth) const {
    return !solver_.changes_structure(given_.model()) || mismatch(pass, depth) <= exact_slack;
  }

  void warn_if_unknown(double depth) {
    if (given_.model().reduced_model && !is_exact(given_, depth))
      progress_.warn(fmt::format(
          "the reduced model holds the stock of the cut as given, not that of the recommended "
          "depth, {}. Confirm that cut without it.",
          units::millimetres(depth)));
  }

private:
  static constexpr double exact_slack = 0.002;
  static constexpr double rough_slack = 0.01;
  static constexpr double rough_spread = 0.3;

  static double ratio(const Pass& pass, double depth) {
    return depth / pass.model().cut.value().axial_depth;
  }
  /// The stock's effect is taken as proportional to the depth, up to four times a known one.
  static double mismatch(const Pass& pass, double depth) {
    const double factor = ratio(pass, depth);
    return factor > 4 ? factor : pass.stock_effect() * std::abs(factor - 1);
  }

  Pass& given_;
  const std::vector<machining::Place>& engaged_;
  StageSolver& solver_;
  Progress& progress_;
  std::list<Pass> others_;
};

/// Best-first search for the cut that removes most. Each listed speed starts from the depth that
/// its lobes allow. The most promising one takes its next test, and loses depth if it fails, until
/// one has passed them all. The costly tests come last, so few speeds ever take them.
class Adviser {
public:
  Adviser(Passes& passes, Pass& given, const Results& results, int response, double material)
      : passes_(passes), given_(given), results_(results), response_(results.responses[response]),
        variant_(variant_of(results, response)), request_(given.model().stability.value()),
        cut_(given.model().cut.value()), material_(material) {}

  machining::Advice advice() {
    propose();
    for (;;) {
      Candidate& best = *std::max_element(
          candidates_.begin(), candidates_.end(),
          [&](const Candidate& a, const Candidate& b) { return promise(a) < promise(b); });
      if (!practical(best))
        return {std::nullopt, last_tested_.value_or(&best)->bound};
      if (best.next == Test::passed)
        return {recommendation(best), best.bound};
      last_tested_ = &best;
      if (passes_next_test(best))
        best.next = static_cast<Test>(static_cast<int>(best.next) + 1);
    }
  }

private:
  enum class Test { forced_motion, margin_at_one_place, margin, own_stock, transient, passed };

  struct Candidate {
    double speed;
    double depth;
    Bound bound;
    double distance; ///< the place that sets that bound
    Test next = Test::forced_motion;
    /// The pass whose limits its depth is known to keep within, in its present test.
    const Pass* stable_in = nullptr;
    machining::CutMotion motion;
    double simulated_share = 0;
  };

  bool practical(const Candidate& candidate) const {
    return candidate.depth >= request_.limits.min_depth * (1 - 1e-9);
  }
  /// A few percent of the removal rate are not worth testing another speed for.
  double promise(const Candidate& candidate) const {
    constexpr double bonus_per_test = 1.02;
    return (practical(candidate) ? 1 : 1e-9) * candidate.speed * candidate.depth *
           std::pow(bonus_per_test, static_cast<int>(candidate.next));
  }
  bool has_feed() const { return cut_.feed_per_tooth > 0; }

  /// Once a corner radius is engaged, a floor regenerates no more strongly at a greater depth, so
  /// a margin of depth alone would be none. Half of it is then taken on the forces.
  double force_factor() const {
    const bool rounded = given_.model().tool.value().corner_radius > 0;
    return rounded ? 1 / std::sqrt(1 - request_.depth_margin) : 1;
  }

  PlaceSearch& search_of(Pass& pass) {
    return searches_.try_emplace(&pass, pass, variant_, request_.zero_order, force_factor())
        .first->second;
  }

  /// The listed speeds within the margin are known already.
  std::vector<Candidate> candidates_of(const PlaceSearch::Found& found) const {
    const std::vector<double>& speeds = request_.spindle_speeds;
    std::vector<Candidate> all;
    for (int k = 0; k < count(speeds); ++k) {
      Candidate& own =
          all.emplace_back(Candidate{speeds[k], (1 - request_.depth_margin) * request_.max_depth,
                                     Bound::max_depth, found[k].distance});
      lower(own, material_, Bound::material, own.distance);
      for (int j = 0; j < count(speeds); ++j)
        if (const auto& limit = found[j].limit;
            limit && std::abs(speeds[j] - speeds[k]) <= request_.speed_margin * speeds[k])
          lower(own, (1 - request_.depth_margin) * limit->depth, Bound::chatter, found[j].distance);
      own.depth = rounded_down(own.depth);
    }
    return all;
  }

  // A deep cut sweeps the frequencies through the lobes, and so closes pockets that a shallower one
  // leaves open.
  void propose() {
    candidates_ = candidates_of(response_.lobes.value().weakest);
    double deepest = 0;
    for (const Candidate& candidate : candidates_)
      deepest = std::max(deepest, candidate.depth);
    // But a shift of the frequencies acts like one of the speed, and a cut must bear those within
    // its speed margin anyway. So a smaller shift cannot save limits that are far too low.
    constexpr double far_below = 0.1;
    if (deepest < far_below * request_.limits.min_depth &&
        given_.stock_effect() <= request_.speed_margin)
      return;
    deepest = std::max(deepest, request_.limits.min_depth);
    if (deepest >= cut_.axial_depth)
      return;
    Pass& lighter = passes_.roughly(deepest);
    if (&lighter == &given_)
      return;
    const std::vector<Candidate> others =
        candidates_of(search_of(lighter).weakest({request_.spindle_speeds, request_.max_depth}));
    for (int k = 0; k < count(others); ++k)
      candidates_[k] = others[k].depth > candidates_[k].depth ? others[k] : candidates_[k];
  }

  /// Returns whether the depth was within the bound already.
  static bool lower(Candidate& candidate, double depth, Bound bound, double distance) {
    if (depth >= candidate.depth * (1 - 1e-9))
      return true;
    candidate.depth = rounded_down(depth);
    candidate.bound = bound;
    candidate.distance = distance;
    return false;
  }

  /// Eight to a lobe of the highest chatter frequency, from 5 up to 17.
  std::vector<double> speeds_around(double speed) const {
    if (request_.speed_margin == 0)
      return {speed};
    double frequency = 0;
    for (const machining::WeakestPlace& place : response_.lobes.value().weakest)
      frequency = std::max(frequency, place.limit.value_or(machining::Limit{}).frequency);
    const double lobe_number = 2 * pi * frequency / (speed * given_.model().tool.value().n_teeth());
    const int n = 2 * static_cast<int>(
                          std::clamp(std::ceil(4 * request_.speed_margin * lobe_number), 1.0, 4.0));
    std::vector<double> speeds;
    for (int k = -n; k <= n; ++k)
      speeds.push_back(speed * (1 + request_.speed_margin * k / n));
    return speeds;
  }

  bool within_limits(Candidate& candidate, const machining::CutMotion& motion, double distance) {
    constexpr double least_reduction = 1.02;
    const machining::Excess excess = largest_excess(motion, request_.limits, cut_, candidate.depth);
    if (excess.ratio <= 1)
      return true;
    lower(candidate,
          excess.at_any_depth ? 0 : candidate.depth / std::max(excess.ratio, least_reduction),
          excess.bound, distance);
    return false;
  }

  bool calm(Candidate& candidate, Pass& pass, int n_places) {
    if (!has_feed())
      return true;
    const auto [motion, distance] =
        search_of(pass).forced_motion(candidate.depth, speeds_around(candidate.speed), n_places);
    candidate.motion = motion;
    return within_limits(candidate, motion, distance);
  }

  bool stable(Candidate& candidate, Pass& pass) {
    if (std::exchange(candidate.stable_in, nullptr) == &pass)
      return true;
    const double kept = (1 - request_.depth_margin) * force_factor();
    const PlaceSearch::Speeds speeds{speeds_around(candidate.speed),
                                     std::min(request_.max_depth, candidate.depth / kept)};
    PlaceSearch& search = search_of(pass);
    PlaceSearch::Found found = search.at(candidate.distance, speeds);
    if (candidate.next == Test::margin)
      found = search.weakest(speeds, found, {candidate.distance});
    if (candidate.next == Test::own_stock)
      found = search.settled(speeds, found, {candidate.distance});
    const std::optional<int> worst = machining::Lobes{{}, found}.worst_speed();
    if (!worst)
      return true;
    // Less depth removes less stock, which may raise the limit again. So it falls in steps.
    constexpr double largest_fall = 0.6;
    constexpr double notable_stock_effect = 0.01;
    const double allowed = kept * lowest_depth(found, speeds.max_depth);
    const double step = largest_fall * candidate.depth;
    const bool stepwise = allowed < step && pass.stock_effect() > notable_stock_effect;
    if (lower(candidate, stepwise ? step : allowed, Bound::chatter, found[*worst].distance))
      return true;
    candidate.stable_in = stepwise ? nullptr : &pass;
    return false;
  }

  bool confirmed(Candidate& candidate) {
    constexpr double depth_after_chatter = 0.75;
    constexpr double rate_after_failure = 0.9;
    if (!has_feed())
      return true;
    model::Case model = given_.model();
    model::Cut& cut = model.cut.emplace(cut_.at_depth(candidate.depth));
    cut.spindle_speed = candidate.speed;
    const Trial trial =
        try_cut(model, results_.vibration.value(), response_.system,
                variant_.dampers != Variant::Dampers::none, candidate.distance, given_.comm());
    const double rate = candidate.speed * candidate.depth;
    candidate.motion.include(trial.motion);
    candidate.simulated_share = trial.share;
    if (!trial.engaged)
      return lower(candidate, 0, Bound::material, candidate.distance);
    if (trial.chatter)
      lower(candidate, depth_after_chatter * candidate.depth, Bound::chatter, candidate.distance);
    else if (within_limits(candidate, trial.motion, candidate.distance))
      return true;
    // What the steady figures missed here, they are likely to miss at other speeds too.
    for (Candidate& other : candidates_)
      if (const double depth =
              std::max(rate_after_failure * rate / other.speed, request_.limits.min_depth);
          other.next != Test::passed && !lower(other, depth, candidate.bound, other.distance))
        other.next = std::min(other.next, Test::own_stock);
    candidate.next = Test::own_stock;
    return false;
  }

  bool passes_next_test(Candidate& candidate) {
    constexpr int few_places = 3;
    constexpr int many_places = 24;
    switch (candidate.next) {
    case Test::forced_motion:
      return calm(candidate, given_, few_places);
    case Test::margin_at_one_place:
      return stable(candidate, passes_.roughly(candidate.depth));
    case Test::margin: {
      Pass& pass = passes_.roughly(candidate.depth);
      return passes_.is_exact(pass, candidate.depth) || stable(candidate, pass);
    }
    case Test::own_stock: {
      Pass& pass = passes_.exactly(candidate.depth);
      return stable(candidate, pass) && calm(candidate, pass, many_places);
    }
    default:
      return confirmed(candidate);
    }
  }

  machining::Recommendation recommendation(const Candidate& best) const {
    const double feed_rate =
        cut_.boring
            ? 0
            : cut_.feed_per_tooth * given_.model().tool.value().n_teeth() * best.speed / (2 * pi);
    return {best.speed,
            best.depth,
            feed_rate,
            best.depth * cut_.radial_depth * feed_rate,
            has_feed() ? std::optional(best.motion) : std::nullopt,
            best.simulated_share};
  }

  Passes& passes_;
  Pass& given_;
  const Results& results_;
  const Response& response_;
  Variant variant_;
  const model::StabilityRequest& request_;
  const model::Cut& cut_;
  double material_; ///< the depth that it allows
  std::map<const Pass*, PlaceSearch> searches_;
  std::vector<Candidate> candidates_;
  std::optional<const Candidate*> last_tested_;
};

} // namespace

void recommend_cuts(Pass& pass, const std::vector<machining::Place>& engaged, StageSolver& solver,
                    Results& results, Progress& progress) {
  const model::Case& model = pass.model();
  const model::StabilityRequest& request = model.stability.value();
  if (!request.recommend || request.spindle_speeds.empty())
    return;
  progress.stage("recommended cut");
  const double material =
      machining::depth_of_material(model.structure, model.tool.value(), model.cut.value(),
                                   pass.places(), request.max_depth, pass.comm());
  Passes passes(pass, engaged, solver, progress);
  for (int v = 0; v < count(results.responses); ++v) {
    const machining::Advice advice = Adviser(passes, pass, results, v, material).advice();
    if (advice.cut && v == 0)
      passes.warn_if_unknown(advice.cut->depth);
    results.responses[v].advice = advice;
  }
}

} // namespace lenz::analysis
