#pragma once

#include "lenz/core/progress.h"
#include "lenz/magnetics/sources/source_field.h"

namespace lenz::magnetics {

class Reaction;

/// A cell of iron, with B [T] near each corner.
struct IronCell {
  PolarisedCell::PointVectors corners;
  PolarisedCell::PointVectors flux_density;
};

/// The field of a case: B(t) = steady + Σ (strength(t) − its steady value) · varying.
struct Fields {
  std::shared_ptr<const SourceField> steady;
  /// For each of `Sources::varying`, what turning it on adds.
  std::vector<SourceField> varying;
  /// Null if nothing is permeable, or if it was not asked for.
  std::shared_ptr<const Reaction> reaction;
  std::vector<IronCell> iron; ///< this rank's
  /// Relative, of B² as `FieldAccuracy` defines it; 0 for closed forms.
  double error_estimate = 0;
  int n_unknowns = 0;
};

/// The points are the same on all ranks.
struct FieldAccuracy {
  double tolerance = 0.01;
  std::vector<geometry::Block> conductors;
  /// Points at which the tolerance binds the means of the squares of B's components, as damping
  /// depends on them.
  Points in_conductors;
  /// Groups of points at which it binds twice the root mean square error of B.
  std::vector<Points> probes;
  bool needs_reaction = false;
};

/// Uses closed forms if nothing is permeable, and else ever finer meshes until the tolerance is
/// met. Collective.
Fields solve_field(const model::Sources& sources, const FieldAccuracy& accuracy,
                   const Communicator& comm, Progress& progress);

} // namespace lenz::magnetics
