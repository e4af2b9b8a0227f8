#pragma once

#include "lenz/geometry/block.h"
#include "lenz/model/study.h"

namespace lenz::model {

/// A search for the design with the best value of one output.
struct OptimisationRequest {
  struct KeepOut {
    geometry::Block block;
    Location where;
  };

  /// Its first output is the objective. Its designs are the combinations of the variables that have
  /// `values`; those with a `range` are searched for each of them.
  StudyRequest space;
  bool maximise = true;
  int n_evaluations = 0;                 ///< for each combination and mass
  std::vector<double> max_magnet_masses; ///< a search for each
  double clearance = 0;
  std::vector<KeepOut> keep_out;
  Location where;

  double most_designs() const {
    return 1.0 * space.n_designs * n_evaluations * std::max(1, count(max_magnet_masses));
  }
};

} // namespace lenz::model
