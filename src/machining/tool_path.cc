#include "lenz/machining/tool_path.h"

#include <algorithm>
#include <limits>

namespace lenz::machining {
namespace {

/// Picks again and again the point farthest from all those picked.
Points spread_subset(const Points& points, int n) {
  Points picked;
  Vector distances = Vector::Constant(count(points), std::numeric_limits<double>::infinity());
  for (Index next = count(points) / 2; !points.empty() && count(picked) < n;) {
    picked.push_back(points[next]);
    for (int k = 0; k < count(points); ++k)
      distances[k] = std::min(distances[k], (points[k] - picked.back()).norm());
    if (distances.maxCoeff(&next) == 0)
      break;
  }
  return picked;
}

} // namespace

ToolPath::ToolPath(Points corners) : corners_(std::move(corners)) {
  for (int k = 0; k + 1 < count(corners_); ++k) {
    const Vec3 segment = corners_[k + 1] - corners_[k];
    starts_.push_back({corners_[k], std::atan2(segment.y(), segment.x()), segment.normalized()});
    distances_.push_back(distances_.back() + segment.norm());
  }
  if (starts_.empty()) {
    starts_.push_back({corners_.front(), 0, Vec3::UnitX()});
    distances_.push_back(std::numeric_limits<double>::infinity());
  }
}

Pose ToolPath::at(double distance) const {
  const auto k = std::upper_bound(distances_.begin() + 1, distances_.end() - 1, distance) -
                 distances_.begin() - 1;
  Pose pose = starts_[k];
  pose.position += (distance - distances_[k]) * pose.direction;
  return pose;
}

Points ToolPath::between(double from, double to) const {
  const double apart = 1e-9 * (to - from);
  Points corners{at(from).position};
  for (int k = 1; k + 1 < count(corners_); ++k)
    if (distances_[k] > from + apart && distances_[k] < to - apart)
      corners.push_back(corners_[k]);
  corners.push_back(at(to).position);
  return corners;
}

bool meets_material(const std::vector<geometry::Block>& workpiece, const Vec3& edge, double depth) {
  const Vec3 middle = edge + depth / 2 * Vec3::UnitZ();
  return std::any_of(workpiece.begin(), workpiece.end(), [&](const geometry::Block& block) {
    const Vec3 offset = block.closest_point(middle) - middle;
    const double height = std::abs(offset.z());
    return height <= 0.5001 * depth && offset.head<2>().squaredNorm() <= square(height + 1e-9);
  });
}

std::vector<model::PartPoint> swept_points(const model::Structure& structure,
                                           const model::Tool& tool, const model::Cut& cut, int n) {
  constexpr int n_angles = 32;
  constexpr int poses_on_path = 2000;
  const std::vector<geometry::Block> blocks = structure.blocks(model::Body::workpiece);
  const ToolPath path(cut.path);
  const auto [entry, exit] = engagement(tool, cut);
  const int n_poses = cut.travels() ? poses_on_path : 1;
  Points touched;
  for (int s = 0; s < n_poses; ++s) {
    const Pose pose = path.at(cut.travels() ? path.length() * s / (n_poses - 1) : 0);
    for (int a = 0; a < n_angles; ++a) {
      const double angle = entry + (exit - entry) * (a + 0.5) / n_angles;
      const Vec3 edge = pose.edge(angle, tool.diameter / 2);
      if (!cut.travels() || meets_material(blocks, edge, cut.axial_depth))
        touched.push_back(edge + cut.axial_depth * (a % 2) * Vec3::UnitZ());
    }
  }
  std::vector<model::PartPoint> points;
  for (const Vec3& point : spread_subset(touched, n))
    if (const auto part = structure.nearest_part(point, model::Body::workpiece))
      points.push_back({*part, structure.parts[*part].block.closest_point(point)});
  return points;
}

} // namespace lenz::machining
