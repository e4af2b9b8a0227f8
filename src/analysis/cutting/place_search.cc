#include "place_search.h"

#include <set>

namespace lenz::analysis {
namespace {

using machining::Limit;
using machining::WeakestPlace;

double depth_of(const WeakestPlace& place, double max_depth) {
  return place.limit ? place.limit->depth : max_depth;
}

/// Places in one class differ only in how far a mode moves under the cutter. Its frequency is then
/// within a sixth of a lobe or its own bandwidth, and the heading within 15°.
class PlaceClasses {
public:
  PlaceClasses(const Pass& pass, const Pass::ModeTable& table, double tooth_omega)
      : table_(table), tooth_omega_(tooth_omega) {
    const machining::ToolPath path(pass.model().cut.value().path);
    for (const machining::Place& place : pass.places())
      headings_.push_back(std::lround(path.at(place.distance).heading / (pi / 12)));
  }

  std::pair<long, long> of(int mode, int place) const {
    const double step = std::max(tooth_omega_ / 6, table_.decay(mode, 0));
    return {std::lround((table_.omega(mode, place) - table_.omega(mode, 0)) / step),
            headings_[place]};
  }

private:
  const Pass::ModeTable& table_;
  double tooth_omega_;
  std::vector<long> headings_;
};

/// At most 32, spread over where a mode with more than the `least` gain has most of its greatest.
std::vector<int> compliant_places(const Pass::ModeTable& table, double least) {
  constexpr int max_places = 32;
  constexpr int least_stride = 6;
  constexpr double most = 0.6;
  const Eigen::ArrayXd needed = (most * table.gain.rowwise().maxCoeff().array()).max(least);
  std::vector<int> all;
  for (int p = 0; p < table.gain.cols(); ++p)
    if ((table.gain.col(p).array() > needed).any())
      all.push_back(p);
  const int stride = std::max(least_stride, 1 + count(all) / max_places);
  std::vector<int> some;
  for (int k = stride / 2; k < count(all); k += stride)
    some.push_back(all[k]);
  return some;
}

} // namespace

double lowest_depth(const PlaceSearch::Found& found, double max_depth) {
  double lowest = max_depth;
  for (const WeakestPlace& place : found)
    lowest = std::min(lowest, depth_of(place, max_depth));
  return lowest;
}

void keep_weaker(PlaceSearch::Found& found, const PlaceSearch::Found& other) {
  if (found.empty())
    found = other;
  constexpr double endless = std::numeric_limits<double>::infinity();
  for (int k = 0; k < count(found); ++k) {
    const double multiplier = std::max(found[k].multiplier, other[k].multiplier);
    if (depth_of(other[k], endless) < depth_of(found[k], endless))
      found[k] = other[k];
    found[k].multiplier = multiplier;
  }
}

void PlaceSearch::drop_outdated() {
  if (n_stages_ == count(pass_.stages()))
    return;
  n_stages_ = count(pass_.stages());
  stability_.clear();
  forced_.clear();
}

machining::SiteStability& PlaceSearch::stability_at(double distance) {
  drop_outdated();
  if (const auto known = stability_.find(distance); known != stability_.end())
    return known->second;
  return stability_
      .try_emplace(distance, pass_.model(), zero_order_, pass_.system_at(distance, variant_),
                   pass_.site_at(distance).stronger(force_factor_))
      .first->second;
}

int PlaceSearch::place_near(double distance) const {
  const std::vector<machining::Place>& places = pass_.places();
  const auto nearer = [&](const machining::Place& a, const machining::Place& b) {
    return std::abs(a.distance - distance) < std::abs(b.distance - distance);
  };
  return static_cast<int>(std::min_element(places.begin(), places.end(), nearer) - places.begin());
}

// In turn, since the slow speeds cost most.
void PlaceSearch::deal(Found& found, const std::function<void(int, WeakestPlace&)>& work) const {
  const Communicator& comm = pass_.comm();
  std::vector<std::pair<int, WeakestPlace>> own;
  comm.agree([&] {
    for (int k = comm.rank(); k < count(found); k += comm.size()) {
      work(k, found[k]);
      own.emplace_back(k, found[k]);
    }
  });
  for (const auto& [k, place] : comm.gather(own))
    found[k] = place;
}

PlaceSearch::Found PlaceSearch::at(double distance, const Speeds& speeds, bool multipliers) {
  machining::SiteStability& site = stability_at(distance);
  const double nominal = multipliers ? pass_.model().cut.value().axial_depth : 0;
  Found found(speeds.values.size());
  deal(found, [&](int k, WeakestPlace& place) {
    place = {site.limit(speeds.values[k], speeds.max_depth), distance,
             nominal > 0 ? site.multiplier(speeds.values[k], nominal) : 0};
  });
  return found;
}

std::optional<Limit> PlaceSearch::limit_at_any_speed() {
  machining::SiteStability& site = stability_at(0);
  Found found(1);
  deal(found, [&](int, WeakestPlace& place) { place.limit = site.limit_at_any_speed(); });
  return found.front().limit;
}

void PlaceSearch::add_multipliers(const Speeds& speeds, Found& found) {
  const double nominal = pass_.model().cut.value().axial_depth;
  for (const WeakestPlace& place : found)
    stability_at(place.distance);
  deal(found, [&](int k, WeakestPlace& place) {
    place.multiplier = std::max(
        place.multiplier, stability_.at(place.distance).multiplier(speeds.values[k], nominal));
  });
}

std::vector<PlaceSearch::Proposal> PlaceSearch::proposals(double depth,
                                                          const std::vector<double>& speeds,
                                                          double least_gain,
                                                          const std::vector<double>& examined) {
  constexpr int max_proposals = 64;
  constexpr double alike = 0.85;    // of two gains, which the pattern search will tell apart
  constexpr double main_mode = 0.3; // of the greatest gain, from which a mode is always proposed
  const Pass::ModeTable table = pass_.mode_table(variant_, depth);
  const PlaceClasses classes(pass_, table,
                             *std::min_element(speeds.begin(), speeds.end()) *
                                 pass_.model().tool.value().n_teeth());
  const double main = main_mode * table.gain.maxCoeff();
  const double least = std::min(least_gain, main);
  // On a corner radius a gain grows with the root of the depth.
  const bool rounded = pass_.model().tool.value().corner_radius > 0;
  std::vector<std::tuple<double, int, int>> by_gain;
  for (int m = 0; m < table.gain.rows(); ++m)
    for (int p = 0; p < table.gain.cols(); ++p)
      if (table.gain(m, p) >= least)
        by_gain.emplace_back(-table.gain(m, p), m, p);
  std::sort(by_gain.begin(), by_gain.end());

  std::vector<int> chosen;
  chosen.reserve(examined.size());
  for (const double distance : examined)
    chosen.push_back(place_near(distance));
  std::vector<Proposal> found;
  for (const auto& entry : by_gain) {
    const int mode = std::get<1>(entry);
    const int place = std::get<2>(entry);
    const auto as_compliant = [&](int other) {
      return table.gain(mode, other) >= alike * table.gain(mode, place);
    };
    const auto stands_for_it = [&](int other) {
      return as_compliant(other) && classes.of(mode, other) == classes.of(mode, place);
    };
    if (std::any_of(chosen.begin(), chosen.end(), stands_for_it))
      continue;
    const bool leading = std::none_of(chosen.begin(), chosen.end(), as_compliant);
    if (!leading && count(found) >= max_proposals)
      continue;
    const double gain = table.gain(mode, place);
    found.push_back({pass_.places()[place].distance, leading,
                     gain >= main ? 0 : depth * std::pow(least_gain / gain, rounded ? 2 : 1)});
    chosen.push_back(place);
  }
  // These lower the limits most, which makes the others cheap.
  std::stable_partition(found.begin(), found.end(),
                        [](const Proposal& proposal) { return proposal.leading; });
  // Where no limit is known, the pattern search has nothing to start from. Yet the modes together
  // may chatter beside a place that is just stable.
  for (const int place : compliant_places(table, least))
    if (std::find(chosen.begin(), chosen.end(), place) == chosen.end())
      found.push_back({pass_.places()[place].distance, false, depth * (1 - 1e-9)});
  return found;
}

// A place like one before can only be a little weaker, so it is first tried at the known limit.
void PlaceSearch::lower(WeakestPlace& weakest, const Proposal& place, double speed,
                        double max_depth) {
  machining::SiteStability& site = stability_.at(place.distance);
  const double ceiling =
      weakest.limit ? (1 - pass_.model().tolerance / 2) * weakest.limit->depth : max_depth;
  if (ceiling <= place.harmless_depth)
    return;
  if (const std::optional<Limit> limit =
          place.leading ? site.limit(speed, ceiling) : site.limit_if_unstable(speed, ceiling))
    weakest = {limit, place.distance, weakest.multiplier};
}

void PlaceSearch::examine(const std::vector<Proposal>& places, const Speeds& speeds, Found& found) {
  for (const Proposal& place : places)
    stability_at(place.distance);
  deal(found, [&](int k, WeakestPlace& weakest) {
    for (const Proposal& place : places)
      lower(weakest, place, speeds.values[k], speeds.max_depth);
  });
}

void PlaceSearch::move_to_neighbours(const Speeds& speeds, Found& found) {
  constexpr int max_moves = 40;
  constexpr int first_step = 9; // in places; it shrinks by thirds
  const std::vector<machining::Place>& places = pass_.places();
  std::vector<int> steps(found.size());
  for (int k = 0; k < count(found); ++k)
    steps[k] = found[k].limit ? first_step : 0;
  for (int move = 0; move < max_moves; ++move) {
    if (*std::max_element(steps.begin(), steps.end()) == 0)
      return;
    std::vector<std::set<double>> neighbours(found.size());
    for (int k = 0; k < count(found); ++k)
      for (const int side : {-steps[k], steps[k]}) {
        const int p = std::clamp(place_near(found[k].distance) + side, 0, count(places) - 1);
        if (side != 0 && places[p].distance != found[k].distance) {
          neighbours[k].insert(places[p].distance);
          stability_at(places[p].distance);
        }
      }
    const Found before = found;
    deal(found, [&](int k, WeakestPlace& weakest) {
      for (const double distance : neighbours[k])
        lower(weakest, {distance, false}, speeds.values[k], speeds.max_depth);
    });
    for (int k = 0; k < count(found); ++k)
      steps[k] /= found[k].distance == before[k].distance ? 3 : 1;
  }
}

PlaceSearch::Found PlaceSearch::weakest(const Speeds& speeds, const Found& known,
                                        const std::vector<double>& examined) {
  if (count(pass_.places()) == 1)
    return known.empty() ? at(pass_.places().front().distance, speeds) : known;
  Found found = known;
  double deepest = found.empty() ? speeds.max_depth : 0;
  for (const WeakestPlace& place : found)
    deepest = std::max(deepest, depth_of(place, speeds.max_depth));
  if (deepest == 0)
    return found;
  // Several modes together may chatter where each alone is half way there.
  const std::vector<Proposal> places = proposals(deepest, speeds.values, 0.5, examined);
  if (found.empty())
    found.assign(speeds.values.size(), {std::nullopt, places.front().distance});
  examine(places, speeds, found);
  move_to_neighbours(speeds, found);
  return found;
}

PlaceSearch::Found PlaceSearch::settled(const Speeds& speeds, const Found& known,
                                        const std::vector<double>& examined) {
  constexpr int max_rounds = 4;
  Found found = weakest(speeds, known, examined);
  for (int round = 0; round < max_rounds; ++round) {
    const std::optional<int> worst = machining::Lobes{{}, found}.worst_speed();
    if (!worst || !pass_.add_stage(found[*worst].distance))
      break;
    const double expected = depth_of(found[*worst], speeds.max_depth);
    const Found exact = at(found[*worst].distance, {{speeds.values[*worst]}, speeds.max_depth});
    if (std::abs(lowest_depth(exact, speeds.max_depth) - expected) <=
        pass_.model().tolerance * expected) {
      found[*worst].limit = exact.front().limit;
      break;
    }
    found = weakest(speeds, known, examined);
  }
  return found;
}

std::pair<machining::CutMotion, double>
PlaceSearch::forced_motion(double depth, const std::vector<double>& speeds, int n_places) {
  drop_outdated();
  const model::Case& model = pass_.model();
  const Communicator& comm = pass_.comm();
  std::vector<Proposal> places = proposals(depth, speeds, std::numeric_limits<double>::max(), {});
  places.resize(std::min(count(places), n_places));
  std::vector<std::pair<machining::CutMotion, double>> own;
  for (int p = 0; p < count(places); ++p) {
    const double distance = places[p].distance;
    const machining::CutSite& site = pass_.site_at(distance);
    const AirGaps& gaps = pass_.gaps_at(distance);
    if (p % comm.size() != comm.rank())
      continue;
    const Index n_gaps = variant_.dampers == Variant::Dampers::none ? 0 : gaps.widths().size();
    if (forced_.count(distance) == 0)
      forced_.try_emplace(distance, pass_.system_at(distance, variant_), model.tool.value(),
                          model.cut.value(), site, gaps.closing().topRows(n_gaps),
                          gaps.widths().head(n_gaps));
    own.emplace_back(forced_.at(distance).at(depth, speeds), distance);
  }

  machining::CutMotion all;
  std::pair<double, double> worst{-1, 0};
  for (const auto& [motion, distance] : comm.gather(own)) {
    all.include(motion);
    const machining::Excess excess =
        largest_excess(motion, model.stability.value().limits, model.cut.value(), depth);
    worst = std::max(worst, {excess.ratio, distance});
  }
  return {all, worst.second};
}

} // namespace lenz::analysis
