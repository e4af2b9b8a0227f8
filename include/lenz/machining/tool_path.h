#pragma once

#include "lenz/machining/cutter.h"
#include "lenz/model/parts.h"

namespace lenz::machining {

/// Where the cutter's tip is, and which way it feeds.
struct Pose {
  Vec3 position;
  double heading; ///< anticlockwise from +x
  Vec3 direction;

  /// Where a tooth is, level with the tip, at an angle that counts with the feed along +x.
  Vec3 edge(double angle, double radius) const {
    return position + radius * tooth_frame(angle - heading).col(0);
  }
};

/// The level, straight segments that the cutter follows.
class ToolPath {
public:
  /// A path of one point runs on along +x without end.
  explicit ToolPath(Points corners);

  double length() const { return distances_.back(); }
  Pose at(double distance) const;
  /// The corners of the stretch between two distances.
  Points between(double from, double to) const;

private:
  Points corners_;
  std::vector<double> distances_{0};
  std::vector<Pose> starts_;
};

/// Whether the workpiece has material where a tooth stands, between its tip at `edge` and `depth`
/// above it.
bool meets_material(const std::vector<geometry::Block>& workpiece, const Vec3& edge, double depth);

/// Points of the workpiece's parts where the teeth cut, about evenly spread, at most `n`.
/// There are none if the path misses the workpiece.
std::vector<model::PartPoint> swept_points(const model::Structure& structure,
                                           const model::Tool& tool, const model::Cut& cut, int n);

} // namespace lenz::machining
