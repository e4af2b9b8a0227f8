#pragma once

#include "lenz/dynamics/poles.h"
#include "lenz/machining/stability/linear_cut.h"
#include "lenz/machining/stability/stability_limit.h"

namespace lenz::machining {

/// The stability of milling at one site by Floquet theory: its time-periodic delay equation is
/// stable while all eigenvalues of the monodromy operator lie within the unit circle (Insperger and
/// Stépán, 2011). Arnoldi's method finds the largest, and the small-gain theorem a depth to start
/// from.
/// The period is that of a tooth, or a revolution if the teeth differ.
class Floquet {
public:
  Floquet(const dynamics::System& system, const model::Tool& tool, const model::Cut& cut,
          CutSite site);

  /// The size of the largest multiplier. The cut is stable below 1.
  double multiplier(double spindle_speed, double depth) const;
  std::optional<Limit> limit(double spindle_speed, double max_depth, double tolerance) const;
  /// At this depth alone, so an unstable island below it goes unseen.
  bool stable(double spindle_speed, double depth) const;

private:
  double loop_gain_bound(double spindle_speed, double depth) const;
  double resolved_omega(const LinearCut& cut) const;
  double surely_stable_depth(double spindle_speed, double max_depth) const;
  ComplexVector multipliers(double spindle_speed, double depth, double slack) const;

  const model::Tool& tool_;
  const model::Cut& cut_;
  CutSite site_;
  dynamics::Poles poles_;
  double highest_omega_;
};

} // namespace lenz::machining
