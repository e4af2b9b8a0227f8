#pragma once

#include "lenz/analysis/results.h"

namespace lenz::analysis {

/// The finite-element solves of a run. This class does each afresh; `Reuse` keeps them between the
/// designs of a study, and `solvers_for` may read them from a reduced model. All are collective.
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
  /// Packs the results of all these solves, which stay as they are. Whole on rank 0 alone, and none
  /// if they came from a reduced model.
  virtual std::optional<Archive> reduced_model(const model::Case& model, Results& results,
                                               const Communicator& comm, Progress& progress);

protected:
  /// Those whose forces the residual modes are made for.
  virtual const model::Sources& loading_sources(const model::Case& model) const {
    return model.sources;
  }
};

/// Throws an InputError unless the case's reduced model can stand for its solves.
void validate_reduced_model(const model::Case& model);

/// Those that read the reduced model of a validated case, or `otherwise` if it names none.
std::shared_ptr<Solvers>
solvers_for(const model::Case& model,
            std::shared_ptr<Solvers> otherwise = std::make_shared<Solvers>());

} // namespace lenz::analysis
