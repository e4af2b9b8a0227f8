#pragma once

#include "lenz/core/progress.h"
#include "lenz/dynamics/system.h"
#include "lenz/machining/contact_shapes.h"
#include "lenz/machining/surface.h"

namespace lenz::machining {

struct Schedule {
  int revolutions = 0;
  int steps_per_revolution = 0; ///< a multiple of the number of teeth
  int frames = 0;               ///< snapshots, evenly spread
  /// Each row is a combination of the modal coordinates whose largest size is recorded.
  Matrix watched;
};

/// As requested, or else at least 24 in a period of the highest mode and in the arc of cut.
double steps_per_revolution(const model::TransientRequest& request, const dynamics::System& system,
                            const model::Tool& tool, const model::Cut& cut);

/// Fills in what the request leaves open, such as the whole path. Throws an InputError if that
/// makes too many steps.
Schedule plan(const model::TransientRequest& request, const dynamics::System& system,
              const model::Tool& tool, const model::Cut& cut);

/// What happened during a cut, step by step from time 0.
struct MillingRecord {
  double step = 0; ///< the mean [s]
  Vector times;    ///< of each step; empty if the speed is constant
  int steps_per_revolution = 0;
  int steps_per_tooth = 0;
  /// After which a stable cut repeats: a tooth, a revolution, or a cycle of the speed.
  int steps_per_period = 0;
  Matrix force;        ///< on the tool [N]; columns x, y, z
  Matrix displacement; ///< of the tool against the workpiece, in the middle of the arc of cut [m]
  Vector engagement;   ///< of each revolution: how much edge met material, in any one unit
  /// Whether it ended early because the vibration outgrew the model.
  bool ran_away = false;
  Vector watched_peaks;
  /// Of the steady revolutions. Columns: frequency [Hz], three force amplitudes, three displacement
  /// amplitudes.
  Matrix spectrum;
  Surface floor;
  Surface wall;
  /// A column for each snapshot: time, the tip's x, y and z, the spindle's angle, then q.
  Matrix frames;
  static constexpr int frame_header = 5;

  double time(Index k) const { return times.size() > 0 ? times[k] : step * static_cast<double>(k); }
  int revolutions() const { return count(engagement); }
};

/// How a cut goes on from where an earlier run left it.
struct Resumption {
  /// Restores the state, if one has been kept.
  std::function<void(const KeptState&)> restore;
  /// May keep the state. It is called before each revolution, and with `last` at the end.
  std::function<void(const KeptState&, bool last)> offer;
};

/// Time-domain simulation of a milling cut: at each step `ChipRemoval` gives the forces for the
/// predicted motion, and `dynamics::DrivenStepper` advances the system under them. Not collective.
MillingRecord simulate_milling(const dynamics::System& system, const ContactShapes& shapes,
                               const model::Tool& tool, const model::Cut& cut,
                               const Schedule& schedule, const Resumption& resumption,
                               Progress& progress);

} // namespace lenz::machining
