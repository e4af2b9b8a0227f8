#pragma once

#include "lenz/machining/cutter.h"

namespace lenz::machining {

/// A cut surface as lines along the pass. Heights are measured from the ideal surface along its
/// normal, and are positive where material is left.
struct Surface {
  double spacing = 0; ///< between samples, from the start of the path [m]
  /// A row for each sample and a column for each line; infinite where no tooth came.
  Matrix heights;
  /// A column for each line: how far it lies left of the path, and above the tip.
  Matrix lines;

  bool empty() const { return heights.size() == 0; }
  /// The largest size of the mean height of any line over a `length`, after the distance `from`.
  /// The mean leaves out the feed marks.
  double form_error(double length, double from) const;
};

/// The profile roughness Ra and Rz (ISO 4287) along a surface's middle line. Each sampling length
/// is levelled by itself, without a Gaussian filter.
struct Roughness {
  double sampling_length = 0;
  /// Rows: the distance along the path, Ra, the height from peak to valley, the mean height.
  Matrix along;

  double Ra() const { return along.col(1).mean(); }
  double Rz() const { return along.col(2).mean(); }
  double location_error() const { return along.col(3).mean(); }
};

/// Over the whole sampling lengths after the distance `from`; none if there are none. The length is
/// the first of 0.8, 2.5, 8 and 25 mm that holds five feed marks and twenty samples, or else 25.
std::optional<Roughness> roughness(const Surface& surface, double feed_per_tooth, double from);

} // namespace lenz::machining
