#pragma once

#include "lenz/core/archive.h"
#include "lenz/structure/modes.h"

/// Mode shapes as values at the nodes of plain quadratic cells, which are stored with them. They
/// stay readable whatever becomes of the elements that computed them.
namespace lenz::structure {

struct SamplingLimits {
  double tolerance; ///< of the compliance, against the largest
  double n_values;  ///< no part takes more than its share of these
};

/// A mesh that would take too many is sampled on a lattice. Returns the error that is left.
/// Collective; only rank 0 stores the values.
double store_samples(const Keeper& keep, const std::vector<model::Part>& parts, const Modes& modes,
                     const SamplingLimits& limits, const Communicator& comm);

std::shared_ptr<const model::Motions> restored_samples(const Keeper& keep, int n_parts);

} // namespace lenz::structure
