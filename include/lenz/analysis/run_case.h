#pragma once

#include "lenz/analysis/estimate.h"
#include "lenz/analysis/solvers.h"

namespace lenz::analysis {

/// Where each variant of a transient keeps its state. This base class keeps nothing. Not
/// collective.
class Checkpoints {
public:
  virtual ~Checkpoints() = default;

  /// Restores a state, if one has been kept.
  virtual void restore(int /*variant*/, const KeptState& /*state*/) {}
  /// Keeps a state, if it is time to. `last` is set once the variant is done.
  virtual void offer(int /*variant*/, const KeptState& /*state*/, bool /*last*/) {}
};

/// The checks that need more than the case's own numbers. Returns the size of the run. Collective;
/// throws an InputError.
Estimate validate(const model::Case& model, const Communicator& comm);

/// Performs every analysis that a validated case asks for. Collective. A reduced model that the
/// case names takes the place of `solvers`.
Results run_case(const model::Case& model, const Communicator& comm, Progress& progress,
                 Solvers* solvers = nullptr, Checkpoints* checkpoints = nullptr);

} // namespace lenz::analysis
