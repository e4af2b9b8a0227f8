#pragma once

#include "lenz/machining/milling.h"

namespace lenz::machining {

/// What is known at the end of a step, before its force.
struct StepState {
  long step;
  const Vector& q;
  const Vector& slopes; ///< dq per angle of the spindle; empty without process damping
  double entry;         ///< the fraction of the force that has built up
};

struct StepResult {
  const Vector& modal_force;
  Vec3 force;
  Vec3 displacement;
  double engaged;
  Vec3 position; ///< of the tool
};

/// Milling or boring.
struct Process {
  std::function<StepResult(const StepState&)> cut_step;
  KeptState state;
  double largest; ///< a displacement at which the cut ends early
};

/// Steps a system through a cut and records it.
MillingRecord run_in_time(const dynamics::System& system, const model::Tool& tool,
                          const model::Cut& cut, const Schedule& schedule, const Process& process,
                          const Resumption& resumption, Progress& progress);

} // namespace lenz::machining
