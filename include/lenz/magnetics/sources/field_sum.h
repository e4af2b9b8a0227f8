#pragma once

#include "lenz/geometry/block.h"

#include <functional>

namespace lenz::magnetics {

/// A field that is smooth outside a box.
struct FieldTerm {
  geometry::Box bounds;
  std::function<void(const Points& points, Points& values)> add;
  /// The groups of points at which it is left out, ascending.
  std::vector<int> left_out;
};

/// Adds the terms to `values`, in a time that grows with their number plus that of the points. If
/// there are many, those far from a cluster of points are interpolated, to some 1e-6 of their size.
/// `groups` is empty, or has that of each point, counted from 0.
void add_terms(const std::vector<FieldTerm>& terms, const Points& points, Points& values,
               const std::vector<int>& groups = {});

} // namespace lenz::magnetics
