#pragma once

#include "lenz/machining/stability/forced_vibration.h"
#include "lenz/machining/stability/site_stability.h"
#include "pass.h"

namespace lenz::analysis {

/// Finds where along a pass one variant is weakest. All is collective; the speeds are distributed
/// cyclically over the ranks.
///
/// Each mode's compliance under the cutter proposes places: where it is greatest, for each heading
/// and each step of the frequency as the stock goes. A pattern search (Hooke and Jeeves, 1961) then
/// moves on from the weakest of them until no neighbour lowers the limit by half of the tolerance.
class PlaceSearch {
public:
  using Found = std::vector<machining::WeakestPlace>;

  struct Speeds {
    std::vector<double> values; ///< [rad/s]
    double max_depth;
  };

  /// The limits are those of a cut whose forces are larger by `force_factor`.
  PlaceSearch(Pass& pass, Variant variant, bool zero_order, double force_factor = 1)
      : pass_(pass), variant_(std::move(variant)), zero_order_(zero_order),
        force_factor_(force_factor) {}

  Pass& pass() const { return pass_; }
  const Variant& variant() const { return variant_; }

  /// The limits at one place, with the multipliers at the nominal depth if they are wanted.
  Found at(double distance, const Speeds& speeds, bool multipliers = false);
  /// For boring: the limit that holds at every speed.
  std::optional<machining::Limit> limit_at_any_speed();
  /// The lowest limits along the pass. `known` has those of the places in `examined`, or is empty.
  Found weakest(const Speeds& speeds, const Found& known = {},
                const std::vector<double>& examined = {});
  /// The same, with the modes solved at the very weakest place until that changes nothing.
  Found settled(const Speeds& speeds, const Found& known = {},
                const std::vector<double>& examined = {});
  /// Raises each multiplier to that of its weakest place.
  void add_multipliers(const Speeds& speeds, Found& found);

  /// The steady motion of a stable cut at its worst, over the speeds and at most `n_places`
  /// proposed places, and where it comes nearest to a limit.
  std::pair<machining::CutMotion, double>
  forced_motion(double depth, const std::vector<double>& speeds, int n_places);

private:
  struct Proposal {
    double distance;
    bool leading; ///< whether a mode is far more compliant there than at any place before
    /// Below this depth, the mode for which it is proposed is too stiff to take part in chatter.
    double harmless_depth = 0;
  };

  std::vector<Proposal> proposals(double depth, const std::vector<double>& speeds,
                                  double least_gain, const std::vector<double>& examined);
  void examine(const std::vector<Proposal>& places, const Speeds& speeds, Found& found);
  void move_to_neighbours(const Speeds& speeds, Found& found);
  /// Runs `work` for each speed on one rank, and gives all ranks the results.
  void deal(Found& found, const std::function<void(int, machining::WeakestPlace&)>& work) const;
  /// Collective for a new place.
  machining::SiteStability& stability_at(double distance);
  void lower(machining::WeakestPlace& weakest, const Proposal& place, double speed,
             double max_depth);
  int place_near(double distance) const;
  void drop_outdated();

  Pass& pass_;
  Variant variant_;
  bool zero_order_;
  double force_factor_;
  int n_stages_ = 0; ///< of the pass when the following were made
  std::map<double, machining::SiteStability> stability_;
  std::map<double, machining::ForcedVibration> forced_;
};

/// The lowest of some limits, or `max_depth`.
double lowest_depth(const PlaceSearch::Found& found, double max_depth);
/// Keeps the lower limit and the larger multiplier at each speed.
void keep_weaker(PlaceSearch::Found& found, const PlaceSearch::Found& other);

} // namespace lenz::analysis
