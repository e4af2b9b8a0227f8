#pragma once

#include "lenz/analysis/results.h"

namespace lenz::analysis {

/// The finite-element solves of a run. This class does each afresh; others know some results
/// already. All are collective.
class Solvers {
public:
  using Field = std::pair<magnetics::Fields, std::vector<magnetics::StaticForce>>;

  virtual ~Solvers() = default;

  virtual Field field(const model::Case& model, const Communicator& comm, Progress& progress);
  /// How many modes a run begins with.
  virtual int first_mode_count(const model::Case& model, const Communicator& /*comm*/) {
    return model.mode_count;
  }
  virtual structure::Modes modes(const model::Case& model, const Communicator& comm,
                                 Progress& progress);
  /// Of the structure that is left at a stage of the pass, which has the uncut modes so far.
  virtual structure::Modes modes_after(const model::Case& model, const PathStage& stage,
                                       const Communicator& comm, Progress& progress);
  /// Whether `modes_after` has an answer of its own for that stage.
  virtual bool covers(const model::Case& /*model*/, const PathStage& /*stage*/) const {
    return true;
  }
  /// `results` has the field and the modes.
  virtual Damping damping(const model::Case& model, const Results& results,
                          const Communicator& comm, Progress& progress);
  /// The eddy currents at a stage with its own modes. `results` has those of the uncut structure.
  virtual model::Impedance impedance_after(const model::Case& model, const PathStage& stage,
                                           const Results& results);

protected:
  /// Those whose forces the residual modes are made for.
  virtual const model::Sources& loading_sources(const model::Case& model) const {
    return model.sources;
  }
};

} // namespace lenz::analysis
