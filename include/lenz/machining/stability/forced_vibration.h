#pragma once

#include "lenz/dynamics/poles.h"
#include "lenz/machining/advice.h"
#include "lenz/machining/cut_site.h"

namespace lenz::machining {

/// The periodic motion of a stable cut at one site. Each tooth then meets the motion that the last
/// one left, so the force is that of a rigid cutter (Schmitz and Mann, 2006, for the surface
/// location error). The poles are integrated exactly over one period, under the condition that it
/// ends as it began.
class ForcedVibration {
public:
  /// Each row of `closing` takes the modal coordinates to the motion across one of the `gaps` [m].
  ForcedVibration(const dynamics::System& system, const model::Tool& tool, const model::Cut& cut,
                  CutSite site, const Matrix& closing, Vector gaps);

  /// The worst over some speeds.
  CutMotion at(double depth, const std::vector<double>& spindle_speeds) const;

private:
  CutMotion of_boring(double depth) const;
  /// `motion` has a row for each port and gap, and a column for each step of the period.
  CutMotion of_milling(const Matrix& motion, double depth, double period) const;

  const model::Tool& tool_;
  const model::Cut& cut_;
  CutSite site_;
  Vector gaps_;
  dynamics::Poles poles_; ///< on the site's ports, then the gaps
};

} // namespace lenz::machining
