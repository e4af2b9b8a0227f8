#pragma once

#include "lenz/analysis/solvers.h"

namespace lenz::analysis {

/// Where each variant of a transient keeps its state. This base class keeps nothing. Not
/// collective.
class Checkpoints {
public:
  virtual ~Checkpoints() = default;

  /// The state that an earlier run has kept, if any.
  virtual std::optional<Archive> load(int /*variant*/) { return std::nullopt; }
  /// Keeps a state, if it is time to. `last` is set once the variant is done.
  virtual void offer(int /*variant*/, const KeptState& /*state*/, bool /*last*/) {}
};

/// Performs every analysis that a validated case asks for: from the magnet field and the modes to
/// the eddy currents, the coupled system, and its responses. Collective.
Results run_case(const model::Case& model, Solvers& solvers, Checkpoints& checkpoints,
                 const Communicator& comm, Progress& progress);

} // namespace lenz::analysis
