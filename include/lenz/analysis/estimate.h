#pragma once

#include "lenz/core/communicator.h"
#include "lenz/model/case.h"

namespace lenz::analysis {

/// The size of a run, to within a factor of about three. A stage that is not needed has 0 unknowns.
struct Estimate {
  double field_unknowns = 0;
  double structure_unknowns = 0;
  double eddy_unknowns = 0;
  double memory = 0; ///< at the peak, on one rank alone [bytes]
};

/// From the first meshes and the refinement that they usually need. Nothing large is allocated.
/// Throws an InputError if a first mesh or the transient is past its limit. Collective.
Estimate estimate(const model::Case& model, const Communicator& comm);

} // namespace lenz::analysis
