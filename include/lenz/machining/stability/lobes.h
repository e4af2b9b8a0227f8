#pragma once

#include "lenz/dynamics/system.h"
#include "lenz/machining/stability/stability_limit.h"

namespace lenz::machining {

/// The stability limits at one place of the path.
struct SiteLobes {
  double distance = 0;
  Vec3 position = Vec3::Zero();
  std::vector<dynamics::CoupledMode> modes;
  /// For each speed; none if the cut is stable up to the greatest depth.
  std::vector<std::optional<Limit>> limits;
  /// For each speed, the largest at the nominal depth; empty without one.
  Vector multipliers;
};

/// The lowest limit along the path at one speed.
struct WeakestPlace {
  std::optional<Limit> limit; ///< none if the cut is stable up to the greatest depth
  double distance = 0;
  double multiplier = 0; ///< the largest at the nominal depth; 0 without one
  /// Relative, of the limit. It is estimated at the speeds that a run reports.
  std::optional<double> error_estimate;
};

/// The stability limits of a whole pass.
struct Lobes {
  /// The evenly spaced places, then the weakest of all if it is none of them.
  std::vector<SiteLobes> sites;
  std::vector<WeakestPlace> weakest; ///< for each speed
  std::optional<Limit> at_any_speed; ///< for boring
  /// Relative, of `lowest`; none if an error that it depends on has no estimate.
  std::optional<double> error_estimate;

  /// The speed whose limit is lowest; none if all are stable.
  std::optional<int> worst_speed() const;
  /// Over the listed speeds, and for boring over all.
  std::optional<Limit> lowest() const;
};

/// The speeds that a run prints: all if they are few, else the one nearest to the cut's own.
std::vector<int> reported_speeds(const std::vector<double>& speeds, double own_speed);

} // namespace lenz::machining
