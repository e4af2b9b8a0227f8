#pragma once

#include "lenz/machining/stability/linear_cut.h"
#include "lenz/machining/stability/stability_limit.h"
#include "lenz/model/measurements.h"

namespace lenz::machining {

/// Stability from the forces' mean over a period (Altintas and Budak, 1995), by Nyquist's
/// criterion. It needs only a receptance, and it is exact for boring. It has no flip lobes.
class ZeroOrder {
public:
  /// Within their bands, the `measured` receptances take the place of the modes fitted to them.
  ZeroOrder(const dynamics::System& system, const model::Tool& tool, const model::Cut& cut,
            const CutSite& site, const std::vector<model::MeasuredFrf>& measured);

  std::optional<Limit> limit(double spindle_speed, double max_depth, double tolerance) const;
  /// For boring: the limit that holds at every speed.
  std::optional<Limit> lowest_limit() const;

private:
  /// The largest gain with which a harmonic motion comes back in phase, and its frequency.
  struct Crossing {
    double gain = 0;
    double omega = 0;
  };

  CutTerms mean_terms(double spindle_speed, double depth) const;
  Crossing strongest_crossing(double spindle_speed, const CutTerms& terms) const;

  const model::Tool& tool_;
  const model::Cut& cut_;
  CutSite site_;
  std::vector<double> omega_;
  std::vector<Eigen::Matrix3cd> receptance_;
};

} // namespace lenz::machining
