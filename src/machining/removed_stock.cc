#include "lenz/machining/removed_stock.h"

namespace lenz::machining {
namespace {

/// The space that the engaged part of the cutter has swept.
struct SweptVolume {
  model::Tool tool;
  model::Cut cut;
  double distance;

  double distance_from_path(const Vec3& point) const {
    double least = std::numeric_limits<double>::infinity();
    for (int k = 0; k + 1 < count(cut.path); ++k) {
      const Vec3 segment = cut.path[k + 1] - cut.path[k];
      const double way = segment.dot(point - cut.path[k]) / segment.squaredNorm();
      least = std::min(least, (cut.path[k] + std::clamp(way, 0.0, 1.0) * segment - point).norm());
    }
    return least;
  }

  bool contains(const Vec3& point) const {
    const double height = point.z() - cut.path.front().z();
    if (height < 0 || height > cut.axial_depth * (1 + 1e-6))
      return false;
    double left = distance;
    for (int k = 0; k + 1 < count(cut.path) && left > 0; ++k) {
      const Vec3 segment = cut.path[k + 1] - cut.path[k];
      const Vec3 along = segment.normalized();
      const double ahead = along.dot(point - cut.path[k]);
      const double aside = Vec3::UnitZ().cross(along).dot(point - cut.path[k]);
      const double beyond = ahead - std::clamp(ahead, 0.0, std::min(left, segment.norm()));
      if (std::hypot(aside, beyond) < tool.radius_at(height) &&
          (cut.up_milling ? aside : -aside) >= tool.diameter / 2 - cut.radial_depth * (1 + 1e-6))
        return true;
      left -= segment.norm();
    }
    return false;
  }

  /// The share of a part's wall at a point that has been removed.
  double removed_share(const model::Part& part, const Vec3& position) const {
    constexpr int n = 8;
    if (part.block.mesh && distance_from_path(position) >
                               tool.diameter / 2 + cut.axial_depth + 4 * part.block.thickness())
      return 0;
    const std::array<Vec3, 2> wall = part.block.wall_at(position, part.across());
    const auto removed = [&](double way) { return contains(wall[0] + way * (wall[1] - wall[0])); };
    double share = 0;
    for (int k = 0; k < n; ++k) {
      double low = static_cast<double>(k) / n;
      double high = low + 1.0 / n;
      const bool first = removed(low);
      if (first == removed(high)) {
        share += first ? 1.0 / n : 0;
        continue;
      }
      for (int bisection = 0; bisection < 14; ++bisection)
        (removed((low + high) / 2) == first ? low : high) = (low + high) / 2;
      share += first ? low - static_cast<double>(k) / n : (k + 1.0) / n - low;
    }
    return share;
  }
};

/// What has gone from a rigid part, as a negative mass at the centre of that on its mid-surface.
model::PointMass lost_mass(const SweptVolume& swept, const model::Part& part, int index) {
  constexpr int n = 64;
  const geometry::Block& block = part.block;
  const int d = block.thickness_direction();
  std::vector<std::pair<Vec3, double>> samples;
  if (block.mesh)
    samples = geometry::volume_samples(block);
  for (int k = 0; k < n * n && !block.mesh; ++k) {
    const Eigen::Array2i cell(k % n, k / n);
    Vec3 unit = Vec3::Constant(0.5);
    unit[(d + 1) % 3] = (cell[0] + 0.5) / n;
    unit[(d + 2) % 3] = (cell[1] + 0.5) / n;
    samples.emplace_back(
        block.chart.position(block.box.min() + unit.cwiseProduct(block.box.sizes())),
        block.volume() / (n * n));
  }
  Vector moments = Vector::Zero(4);
  for (const auto& [point, size] : samples)
    moments += size * swept.removed_share(part, point) * point.homogeneous();
  const double volume = moments[3];
  return {{index, moments.head<3>() / std::max(volume, 1e-300)}, -part.material.density * volume};
}

} // namespace

model::Structure after_cutting(const model::Structure& structure, const model::Tool& tool,
                               const model::Cut& cut, double distance) {
  const SweptVolume swept{tool, cut, distance};
  model::Structure after = structure;
  after.remaining = [swept, parts = structure.parts](const model::PartPoint& point) {
    constexpr double least_wall = 0.02; // of the thickness, so that no element vanishes
    const model::Part& part = parts[point.part];
    if (part.body != model::Body::workpiece)
      return 1.0;
    return std::max(least_wall, 1 - swept.removed_share(part, point.position));
  };
  for (int p = 0; p < count(structure.parts); ++p)
    if (const model::Part& part = structure.parts[p];
        part.rigid() && part.body == model::Body::workpiece)
      if (const model::PointMass lost = lost_mass(swept, part, p); lost.mass < 0)
        after.masses.push_back(lost);
  return after;
}

} // namespace lenz::machining
