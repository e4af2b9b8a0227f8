#pragma once

#include "lenz/machining/stability/floquet.h"
#include "lenz/machining/stability/zero_order.h"
#include "lenz/model/case.h"

namespace lenz::machining {

/// The stability of a case's cut at one site, by either method. The poles are found when they are
/// first needed, and again for each speed if the system is gyroscopic. Not collective.
class SiteStability {
public:
  SiteStability(const model::Case& model, bool zero_order, dynamics::System system, CutSite site)
      : model_(model), zero_order_(zero_order), system_(std::move(system)), site_(std::move(site)) {
  }

  /// The lowest unstable depth up to `max_depth`.
  std::optional<Limit> limit(double spindle_speed, double max_depth);
  /// The same, if `max_depth` or the top of the corner radius is unstable. That is several times
  /// quicker, but blind to other islands.
  std::optional<Limit> limit_if_unstable(double spindle_speed, double max_depth);
  /// The size of the largest Floquet multiplier; 0 for the zero-order method.
  double multiplier(double spindle_speed, double depth);
  /// For boring: the limit that holds at every speed.
  std::optional<Limit> limit_at_any_speed();

private:
  void prepare(double spindle_speed);

  const model::Case& model_;
  bool zero_order_;
  dynamics::System system_;
  CutSite site_;
  std::optional<ZeroOrder> averaged_;
  std::optional<Floquet> periodic_;
};

} // namespace lenz::machining
