#pragma once

#include "lenz/model/case.h"

namespace lenz::machining {

/// How far a stable cut moves, at its worst.
struct CutMotion {
  double vibration = 0;   ///< rms, of the tool against the workpiece [m]
  double wall_error = 0;  ///< by how much the wall, or a bore, misses the ideal surface [m]
  double floor_error = 0; ///< the same for the floor
  double gap_closure = 0; ///< the largest closed fraction of a gap to a source, or of a film

  double form_error() const { return std::max(wall_error, floor_error); }
  /// Keeps the larger of each figure.
  void include(const CutMotion& other);
};

/// What keeps a cut from being deeper.
enum class Bound { max_depth, material, chatter, vibration, form_error, gap };

/// The limit that a cut's motion comes nearest to, and the motion over that limit.
struct Excess {
  double ratio = 0;
  Bound bound = Bound::vibration;
  /// Whether the limit is itself a fraction of the depth, so that a shallower cut is no better.
  bool at_any_depth = false;
};

/// Besides the case's limits, a milling cut may vibrate by a third of the thinner of its depth and
/// width, and a surface may miss by half of its stock. Beyond that, the chips are not those that
/// the lobes assume.
Excess largest_excess(const CutMotion& motion, const model::CutLimits& limits,
                      const model::Cut& cut, double depth);

struct Recommendation {
  double spindle_speed = 0;
  double depth = 0;
  double feed_rate = 0;    ///< [m/s]; 0 for boring, where the feed along the bore is not known
  double removal_rate = 0; ///< [m³/s]; 0 for boring
  /// The larger of the steady and the simulated figures; none for boring without a feed, which
  /// cannot be simulated.
  std::optional<CutMotion> motion;
  double simulated_share = 0; ///< of the path
};

struct Advice {
  std::optional<Recommendation> cut; ///< none if no practical cut exists
  /// What bounds its depth; without a cut, what ruled out the last speed.
  Bound bound = Bound::chatter;
};

} // namespace lenz::machining
