#pragma once

#include "lenz/dynamics/system.h"
#include "lenz/machining/stability_limit.h"
#include "lenz/model/case.h"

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

struct Recommendation {
  double spindle_speed = 0;
  double depth = 0;
  double removal_rate = 0; ///< [m³/s]; 0 for boring, where the feed and the bore are not known
};

/// The stability limits of a whole pass.
struct Lobes {
  std::vector<SiteLobes> sites;
  std::optional<Limit> at_any_speed; ///< for boring
  std::optional<Recommendation> recommended;

  /// The site with the lowest limit at a speed.
  const SiteLobes& weakest(int speed) const;
  /// Over all sites and listed speeds, and `otherwise`.
  std::optional<Limit> lowest(std::optional<Limit> otherwise) const;
};

/// The listed speed, and its depth within the margins, that remove most.
std::optional<Recommendation> recommend(const Lobes& lobes, const model::StabilityRequest& request,
                                        const model::Tool& tool, const model::Cut& cut);

} // namespace lenz::machining
