#pragma once

#include "lenz/analysis/solvers.h"

/// A reduced model holds the results of a run's finite-element solves, without their meshes.
namespace lenz::analysis {

/// Collective; whole on rank 0 alone.
Archive reduced_model(const model::Case& model, const Results& results, const Communicator& comm,
                      Progress& progress);

/// Throws an InputError unless the case's reduced model can stand for its solves.
void validate_reduced_model(const model::Case& model);

/// Those that take every result from the case's reduced model.
std::unique_ptr<Solvers> saved_solvers(const model::Case& model);

} // namespace lenz::analysis
