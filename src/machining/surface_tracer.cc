#include "lenz/machining/surface_tracer.h"

#include <utility>

namespace lenz::machining {
namespace {

constexpr double untouched = std::numeric_limits<double>::infinity();

/// The height of the edge over its lowest point, some way outward from that, or inward if negative.
class EdgeProfile {
public:
  explicit EdgeProfile(const model::Tool& tool) : radius_(tool.corner_radius) {
    for (int side = 0; side < 2; ++side) {
      const double angle = side == 0 ? tool.minor_edge_angle : tool.lead_angle;
      arc_widths_[side] = radius_ * std::sin(angle);
      arc_heights_[side] = radius_ * (1 - std::cos(angle));
      slopes_[side] = std::tan(angle);
    }
  }

  double operator()(double outward) const {
    const int side = outward > 0 ? 1 : 0;
    const double beyond = std::abs(outward) - arc_widths_[side];
    return beyond >= 0 ? arc_heights_[side] + beyond * slopes_[side]
                       : radius_ - std::sqrt(square(radius_) - square(outward));
  }

private:
  double radius_;
  std::array<double, 2> arc_widths_{};
  std::array<double, 2> arc_heights_{};
  std::array<double, 2> slopes_{};
};

/// The samples of a surface between two distances.
Range samples_between(const Surface& surface, double from, double to) {
  const auto index = [&](double distance) {
    return static_cast<int>(std::clamp(std::ceil(distance / surface.spacing), 0.0,
                                       static_cast<double>(surface.heights.rows())));
  };
  return {index(std::min(from, to)), index(std::max(from, to))};
}

/// Beyond the first and last tooth, the surface is not finished.
void keep_between(Surface& surface, int line, double from, double to) {
  const Range kept = samples_between(surface, from, std::max(from, to));
  surface.heights.col(line).head(kept.begin).setConstant(untouched);
  surface.heights.col(line).tail(surface.heights.rows() - kept.end).setConstant(untouched);
}

/// No more can be left than was there. The stock is looked up at the ends of 200 stretches.
void keep_within_stock(Surface& surface, int line, const std::function<double(double)>& stock_at) {
  auto heights = surface.heights.col(line);
  const Index n = 1 + heights.size() / 200;
  for (Index first = 0; first < heights.size(); first += n) {
    auto stretch = heights.segment(first, std::min(n, heights.size() - first)).array();
    if (!(stretch > 0 && stretch < untouched).any())
      continue;
    const double stock = std::max(stock_at(static_cast<double>(first) * surface.spacing),
                                  stock_at(static_cast<double>(first + n) * surface.spacing));
    stretch = (stretch < untouched).select(stretch.min(stock), untouched);
  }
}

} // namespace

SurfaceTracer::SurfaceTracer(const model::Tool& tool, const model::Cut& cut, ChipRemoval& removal,
                             double length)
    : tool_(tool), cut_(cut), removal_(removal), arc_(engagement(tool, cut)),
      wall_window_(std::min(1.0, std::sqrt(8 * cut.feed_per_tooth / tool.diameter)) +
                   2 * removal.step_angle()),
      last_on_wall_(n_lines * tool.teeth.size()) {
  constexpr double samples_per_feed = 20.618;
  constexpr int max_samples = 40'000;
  // A spacing that does not divide the feed samples every part of a feed mark alike.
  const double reach = tool.radius_at(0);
  const double spacing =
      std::max(cut.feed_per_tooth / samples_per_feed, (length + reach) / max_samples);
  const Surface blank{
      spacing, Matrix::Constant(1 + std::lround((length + reach) / spacing), n_lines, untouched),
      Matrix::Zero(2, n_lines)};
  if (reach > 1e-6 * tool.diameter) {
    floor_ = blank;
    for (int line = 0; line < n_lines; ++line)
      floor_.lines(0, line) = reach * std::cos(floor_angle(line));
  }
  if (floor_.empty() || cut.axial_depth > tool.corner_height()) {
    wall_ = blank;
    for (int line = 0; line < n_lines; ++line) {
      const double height = cut.axial_depth * (line + 0.5) / n_lines;
      const double angle = height < tool.corner_height()
                               ? std::acos(1 - height / tool.corner_radius)
                               : tool.lead_angle;
      wall_.lines.col(line) << (cut.up_milling ? 1 : -1) * tool.radius_at(height), height;
      wall_lags_[line] = tool.lag_at(height);
      wall_normals_[line] = {std::sin(angle), 0, -std::cos(angle)};
    }
  }
}

void SurfaceTracer::keep(const Keeper& keep) {
  const auto keep_imprints = [](const Keeper& within, std::vector<Imprint>& imprints) {
    within("distances", imprints, &Imprint::distance);
    within("angles", imprints, &Imprint::angle);
    within("heights", imprints, &Imprint::height);
    within("steps", imprints, &Imprint::step);
  };
  for (int line = 0; line < n_lines; ++line)
    keep_imprints(keep.within("floor", line + 1), floor_imprints_[line]);
  keep_imprints(keep.within("last_on_wall"), last_on_wall_);
  keep("wall", wall_.heights);
  keep("wall_from", wall_extent_.min()[0]);
  keep("wall_to", wall_extent_.max()[0]);
}

double SurfaceTracer::floor_angle(int line) const {
  return arc_.entry + (arc_.exit - arc_.entry) * (line + 0.5) / n_lines;
}

void SurfaceTracer::trace(long step, const Vector& q) {
  const double heading = removal_.pose(step).heading;
  for (int tooth = 0; tooth < tool_.n_teeth(); ++tooth) {
    const double angle = removal_.bin_of(tooth, step) * removal_.step_angle() + heading;
    if (!floor_.empty())
      trace_floor(tooth, tooth_phase(angle), step, q);
    for (int line = 0; line < n_lines && !wall_.empty(); ++line)
      trace_wall(tooth, line, tooth_phase(angle - wall_lags_[line]), step, q);
  }
}

void SurfaceTracer::trace_floor(int tooth, double angle, long step, const Vector& q) {
  const int line =
      static_cast<int>(std::floor((angle - arc_.entry) / (arc_.exit - arc_.entry) * n_lines));
  if (line < 0 || line >= n_lines)
    return;
  // The offset keeps a line that falls between two steps from being missed or met twice.
  const double miss = (angle - floor_angle(line)) / removal_.step_angle() + 1e-3;
  if (std::abs(miss) > 0.5 || !removal_.meets_workpiece(step, angle, tool_.radius_at(0)))
    return;
  const Vec3 shift =
      removal_.displacement(step, q, angle, 0) + tooth_frame(angle) * tool_.teeth[tooth].runout;
  const double forward = std::sin(floor_angle(line));
  const double distance = removal_.distance(step) + tool_.radius_at(0) * forward +
                          shift.dot(tooth_frame(angle).col(0)) / forward;
  floor_imprints_[line].push_back({distance, angle, shift.z(), step});
}

void SurfaceTracer::trace_wall(int tooth, int line, double phase, long step, const Vector& q) {
  const double height = wall_.lines(1, line);
  const double from_wall = cut_.up_milling ? phase : pi - phase;
  if (std::abs(from_wall) > wall_window_)
    return;
  // The wall lies on the workpiece's very edge, so the material is looked for just before it.
  const double radius = tool_.radius_at(height);
  if (!removal_.meets_workpiece(step, cut_.up_milling ? 0 : pi, radius - cut_.radial_depth / 1000))
    return;
  const Vec3 shift = removal_.displacement(step, q, phase, height) +
                     tooth_frame(phase) * tool_.teeth[tooth].runout;
  const Vec3 normal = tooth_frame(cut_.up_milling ? 0 : pi) * wall_normals_[line];
  const Imprint now{removal_.distance(step) + shift.x() + radius * std::sin(from_wall), from_wall,
                    -normal.dot(shift), step};
  const Imprint before = std::exchange(last_on_wall_[n_lines * tooth + line], now);
  if (before.step != step - 1)
    return;
  if (before.angle * now.angle <= 0)
    wall_extent_.extend(Eigen::Matrix<double, 1, 1>(removal_.distance(step)));
  const Range range = samples_between(wall_, before.distance, now.distance);
  for (int k = range.begin; k < range.end; ++k) {
    const double part = (k * wall_.spacing - before.distance) / (now.distance - before.distance);
    const double angle = before.angle + part * (now.angle - before.angle);
    const double rise = wall_normals_[line].x() * radius * square(angle) / 2;
    wall_.heights(k, line) = std::min(wall_.heights(k, line),
                                      before.height + part * (now.height - before.height) + rise);
  }
}

Surface SurfaceTracer::floor() const {
  const EdgeProfile profile(tool_);
  Surface surface = floor_;
  for (int line = 0; line < n_lines && !surface.empty(); ++line) {
    const std::vector<Imprint>& imprints = floor_imprints_[line];
    if (imprints.empty())
      continue;
    // Each imprint is followed both ways until it is higher than anything that can be left. A short
    // way first shows how high that is.
    const double forward = std::sin(floor_angle(line));
    const double near = (tool_.n_teeth() + 2) * cut_.feed_per_tooth;
    auto heights = surface.heights.col(line);
    const auto press_all = [&](double reach, double ceiling) {
      for (const Imprint& imprint : imprints) {
        const Range behind = samples_between(surface, imprint.distance - reach, imprint.distance);
        const Range ahead = samples_between(surface, imprint.distance, imprint.distance + reach);
        const auto press = [&](int k) {
          const double height =
              imprint.height + profile((k * surface.spacing - imprint.distance) * forward);
          heights[k] = std::min(heights[k], height <= ceiling ? height : untouched);
          return height <= ceiling;
        };
        for (int k = behind.end - 1; k >= behind.begin && press(k);)
          --k;
        for (int k = ahead.begin; k < ahead.end && press(k);)
          ++k;
      }
    };
    const auto highest =
        std::max_element(imprints.begin(), imprints.end(),
                         [](const auto& a, const auto& b) { return a.height < b.height; });
    double ceiling = highest->height + profile(-near);
    press_all(near, ceiling);
    const double from = imprints.front().distance;
    const double to = imprints.back().distance - tool_.n_teeth() * cut_.feed_per_tooth;
    const Range cut = samples_between(surface, from, to);
    if (cut.size() > 0)
      ceiling = std::min(ceiling, heights.segment(cut.begin, cut.size()).maxCoeff());
    press_all(tool_.radius_at(0) / forward, ceiling);
    keep_between(surface, line, from, to);
    keep_within_stock(surface, line, [&](double distance) {
      return removal_.stock_on_floor(distance - tool_.radius_at(0) * forward, floor_angle(line));
    });
  }
  return surface;
}

Surface SurfaceTracer::wall() const {
  Surface surface = wall_;
  const double margin = (tool_.n_teeth() + 1) * cut_.feed_per_tooth;
  for (int line = 0; line < n_lines && !surface.empty(); ++line) {
    keep_between(surface, line, wall_extent_.min()[0] + margin, wall_extent_.max()[0] - margin);
    // Along a sloping edge's normal, the stock ends at its side or at its top.
    const double height = surface.lines(1, line);
    const Vec3& normal = wall_normals_[line];
    const double to_top = (cut_.axial_depth - height) / std::max(-normal.z(), 1e-9);
    keep_within_stock(surface, line, [&](double distance) {
      return std::min(to_top,
                      removal_.stock_on_wall(distance, tool_.radius_at(height)) / normal.x());
    });
  }
  return surface;
}

} // namespace lenz::machining
