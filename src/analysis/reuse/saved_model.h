#pragma once

#include "lenz/model/case.h"

/// A reduced model holds the results of a run's finite-element solves, without their meshes.
namespace lenz::analysis {

/// Throws an InputError unless the case's reduced model can stand for its solves.
void validate_reduced_model(const model::Case& model);

} // namespace lenz::analysis
