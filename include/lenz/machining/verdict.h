#pragma once

#include "lenz/machining/milling.h"

namespace lenz::machining {

/// What a milling record says about the cut.
///
/// A stable cut repeats itself, as a rule with every tooth, so the verdict rests on the
/// regenerative part of the displacement, u(t) − u(t − one period): it dies out, or it is chatter.
struct Verdict {
  bool chatter = false;
  /// Whether the chatter repeats after two periods; if not, it is quasi-periodic.
  bool period_doubling = false;
  /// False if the start had not died out by the end, so that more revolutions might change it.
  bool settled = true;
  /// The fraction of the time in the cut that chatters.
  double chatter_fraction = 0;
  std::optional<double> chatter_frequency; ///< [Hz]

  /// These are taken over whole revolutions at full engagement, after the start.
  Vec3 mean_force = Vec3::Zero();
  Vec3 peak_force = Vec3::Zero();
  Vec3 rms_vibration = Vec3::Zero(); ///< about each revolution's mean
  Vec3 peak_displacement = Vec3::Zero();
  Range steady; ///< those revolutions

  const char* type() const {
    return !chatter ? "stable" : period_doubling ? "period-doubling" : "quasi-periodic";
  }
};

/// Along a path the dynamics change, so chatter may come and go.
Verdict judge(const MillingRecord& record, const model::Tool& tool, const model::Cut& cut);
/// Gives the record its spectrum, and the verdict its chatter frequency.
void add_spectrum(MillingRecord& record, Verdict& verdict);

} // namespace lenz::machining
