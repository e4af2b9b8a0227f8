#include "lenz/machining/chip_removal.h"

namespace lenz::machining {
namespace {

/// Turns a tooth frame back against the rotation.
Mat3 held_back(double angle) {
  return Eigen::AngleAxisd(angle, Vec3::UnitZ()).matrix();
}

/// From axes with x along the feed to those of the case.
Mat3 feed_axes(const Pose& pose) {
  Mat3 axes = Mat3::Identity();
  axes.col(0) = pose.direction;
  axes.col(1) = Vec3::UnitZ().cross(pose.direction);
  return axes;
}

/// The thickness, up to `most`, beyond which there is no more material.
double extent_of(const std::function<bool(double)>& material_beyond, double most) {
  constexpr int n_bisections = 14;
  double low = 0;
  double high = most;
  for (int k = 0; k < n_bisections; ++k)
    (material_beyond((low + high) / 2) ? low : high) = (low + high) / 2;
  return high;
}

} // namespace

ChipRemoval::ChipRemoval(const model::Tool& tool, const model::Cut& cut,
                         const ContactShapes& shapes, int steps_per_revolution)
    : tool_(tool), cut_(cut), shapes_(shapes), path_(cut.path), arc_(engagement(tool, cut)),
      mid_arc_(tooth_frame((arc_.entry + arc_.exit) / 2).col(0)), n_bins_(steps_per_revolution),
      step_angle_(2 * pi / n_bins_), feed_per_step_(cut.feed_per_tooth * tool.n_teeth() / n_bins_),
      has_runout_(tool.has_runout()),
      elements_(edge_elements(tool, cut.axial_depth, arc_, 4 * shapes.n_levels() - 3)),
      marks_(elements_.size() * n_bins_), stations_(shapes.n_levels()) {
  for (const geometry::Block& block : shapes.workpiece())
    for (const double side : {-1.01, 1.01})
      near_workpiece_.extend(block.bounds().translated(Vec3::Constant(side * cut.axial_depth)));
  for (const model::Tooth& tooth : tool.teeth)
    tooth_bins_.push_back(static_cast<int>(std::lround(tooth.offset / step_angle())));
  for (int bin = 0; bin < n_bins_; ++bin)
    bin_frames_.push_back(tooth_frame(2 * pi * bin / n_bins_));
  const int top_level = shapes.n_levels() - 1;
  for (const EdgeElement& element : elements_) {
    lag_turns_.push_back(held_back(element.lag));
    const double level = std::min(element.height() / cut.axial_depth, 1.0) * top_level;
    const int lower = static_cast<int>(level);
    seats_.push_back(
        {lower, std::min(lower + 1, top_level), level - lower, 1 / (element.top - element.bottom)});
  }
  const double top_lag = tool.lag_at(cut.axial_depth);
  for (int level = 0, n = shapes.n_levels(); level < n; ++level)
    level_turns_.push_back(held_back(top_lag * (n > 1 ? level / (n - 1.0) : 0.5)));
}

ChipRemoval::Station& ChipRemoval::station(int level, int bin, const Pose& pose) {
  Station& station = stations_[level];
  if (!station.loaded) {
    const Vec3 outward = level_turns_[level] * bin_frames_[bin].col(0);
    shapes_.evaluate(site(pose) + tool_.diameter / 2 * outward, level, station.shapes);
    station.displacement = station.shapes.transpose().lazyProduct(*q_);
    if (slopes_->size() > 0)
      station.slope = station.shapes.transpose().lazyProduct(*slopes_);
    station.force.setZero();
    station.loaded = true;
  }
  return station;
}

// A straight edge whose two ends are within one box has all its elements there.
bool ChipRemoval::wholly_in_material(const Pass& pass) const {
  const std::vector<geometry::Block>& blocks = shapes_.workpiece();
  if (!cut_.travels() || blocks.empty())
    return true;
  const auto holds = [&](const geometry::Block& block, const EdgeElement& element) {
    const Vec3 middle = pass.pose.position + element.radius * bin_frames_[pass.bin].col(0) +
                        cut_.axial_depth / 2 * Vec3::UnitZ();
    return block.box.contains(Vec3(block.chart.axes.transpose() * (middle - block.chart.origin)));
  };
  return elements_.back().lag == 0 &&
         std::any_of(blocks.begin(), blocks.end(), [&](const geometry::Block& block) {
           return !block.mesh && !block.chart.cylindrical && holds(block, elements_.front()) &&
                  holds(block, elements_.back());
         });
}

void ChipRemoval::cut_tooth(const Pass& pass) {
  std::optional<bool> in_material;
  double share = 0;
  Mat3 frame;
  for (int e = 0; e < count(elements_); ++e) {
    const EdgeElement& element = elements_[e];
    if (e == 0 || element.lag != 0) {
      // An element covers its own twist, or the angle of a step if that is more.
      share = arc_.share(tooth_phase(pass.bin * step_angle() - element.lag + pass.pose.heading),
                         std::max(step_angle(), element.twist));
      if (share > 0)
        frame = lag_turns_[e] * bin_frames_[pass.bin];
    }
    if (share <= 0 && elements_.back().lag == 0)
      return;
    if (share <= 0)
      continue;
    if (!in_material)
      in_material = wholly_in_material(pass);
    const Vec3 edge = pass.pose.position + element.radius * frame.col(0);
    if (*in_material || (near_workpiece_.contains(edge) &&
                         meets_material(shapes_.workpiece(), edge, cut_.axial_depth)))
      cut_element(pass, e, share, frame);
  }
}

void ChipRemoval::cut_element(const Pass& pass, int e, double share, const Mat3& frame) {
  constexpr double spring_back = 0.1; // of the feed
  const auto& [tooth, bin, step, pose, step_before] = pass;
  const EdgeElement& element = elements_[e];
  forces_.engaged += share;

  const auto& [lower_level, upper_level, above, per_height] = seats_[e];
  Station& lower = station(lower_level, bin, pose);
  Station& upper = station(upper_level, bin, pose);
  const Vec3 displacement = (1 - above) * lower.displacement + above * upper.displacement;

  // Where no tooth has just been, the surface is the one that a rigid cutter would have left.
  const Vec3 normal = frame * element.normal;
  Mark& mark = marks_[bin * count(elements_) + e];
  const double own_reach =
      normal.dot(pose.position) + element.normal.dot(tool_.teeth[tooth].runout);
  if (mark.step != step_before) {
    const double advance = feed_per_step_ / step_angle() * normal.dot(pose.direction);
    mark.reach =
        own_reach - thinnest_chip(tool_, tooth, element.normal, advance, has_runout_).second;
  }
  mark.step = step;
  double chip = own_reach + normal.dot(displacement) - mark.reach;
  // The surface springs back a little, so an edge whose chip has just vanished still rubs.
  // Otherwise the force would flicker where the chip is thinnest.
  if (chip < -spring_back * cut_.feed_per_tooth)
    return;
  // A wall that gives way by the whole width of the cut is out of the cutter's reach.
  if ((cut_.up_milling ? -1 : 1) * pose.direction.cross(displacement).z() > cut_.radial_depth)
    return;
  chip = std::max(chip, 0.0);
  mark.reach += chip;

  // A floor that rises towards the tool deepens the cut.
  const double depth = cut_.axial_depth - displacement.z();
  double immersed = std::max(0.0, (depth - element.bottom) * per_height);
  if (e + 1 < count(elements_))
    immersed = std::min(immersed, 1.0);
  if (immersed == 0)
    return;
  const double plunge = normal.dot((1 - above) * lower.slope + above * upper.slope);
  const Vec3 force =
      share * immersed *
      (frame * (chip * element.stiffness + element.rubbing) - element.damping * plunge * normal);
  lower.force += (1 - above) * force;
  upper.force += above * force;
}

[[gnu::flatten]] const ChipRemoval::Forces&
ChipRemoval::cut(long step, const Vector& q, const Vector& slopes, double strength) {
  q_ = &q;
  slopes_ = &slopes;
  const Pose now = pose(step);
  forces_.modal.setZero(q.size());
  forces_.on_tool.setZero();
  forces_.engaged = 0;
  for (int tooth = 0; tooth < tool_.n_teeth(); ++tooth) {
    const int behind =
        tooth > 0 ? tooth_bins_[tooth] - tooth_bins_[tooth - 1] : n_bins_ - tooth_bins_.back();
    cut_tooth({tooth, bin_of(tooth, step), step, now, step - behind});
    for (Station& station : stations_)
      if (station.loaded) {
        forces_.modal += station.force[0] * station.shapes.col(0) +
                         station.force[1] * station.shapes.col(1) +
                         station.force[2] * station.shapes.col(2);
        forces_.on_tool += station.force;
        station.loaded = false;
      }
  }
  forces_.modal *= strength;
  forces_.on_tool *= strength;
  return forces_;
}

bool ChipRemoval::meets_workpiece(long step, double angle, double radius) const {
  return !cut_.travels() || shapes_.workpiece().empty() ||
         meets_material(shapes_.workpiece(), pose(step).edge(angle, radius), cut_.axial_depth);
}

double ChipRemoval::stock_on_floor(double distance, double angle) const {
  if (!cut_.travels() || shapes_.workpiece().empty())
    return cut_.axial_depth;
  const Vec3 edge = path_.at(distance).edge(angle, tool_.radius_at(0));
  const auto material_above = [&](double height) {
    return meets_material(shapes_.workpiece(), edge + height * Vec3::UnitZ(),
                          cut_.axial_depth - height);
  };
  return extent_of(material_above, cut_.axial_depth);
}

double ChipRemoval::stock_on_wall(double distance, double radius) const {
  const double nominal = std::max(0.0, cut_.radial_depth - (tool_.diameter / 2 - radius));
  if (!cut_.travels() || shapes_.workpiece().empty())
    return nominal;
  const Pose pose = path_.at(distance);
  const auto material_at = [&](double offset) {
    return meets_material(shapes_.workpiece(), pose.edge(cut_.up_milling ? 0 : pi, radius - offset),
                          cut_.axial_depth);
  };
  return extent_of(material_at, nominal);
}

Vec3 ChipRemoval::displacement(long step, const Vector& q) {
  return displacement_at(pose(step), q, mid_arc_, cut_.axial_depth / 2);
}

Vec3 ChipRemoval::displacement(long step, const Vector& q, double angle, double height) {
  const Pose now = pose(step);
  return feed_axes(now).transpose() * displacement_at(now, q, tooth_frame(angle).col(0), height);
}

[[gnu::flatten]] Vec3 ChipRemoval::displacement_at(const Pose& pose, const Vector& q,
                                                   const Vec3& outward, double height) {
  const Vec3 position = site(pose) + tool_.diameter / 2 * (feed_axes(pose) * outward);
  const double level = height / cut_.axial_depth * (shapes_.n_levels() - 1);
  Vec3 sum = Vec3::Zero();
  for (int k = static_cast<int>(level); k < level + 1 && k < shapes_.n_levels(); ++k) {
    shapes_.evaluate(position, k, probe_);
    sum += (1 - std::abs(level - k)) * probe_.transpose().lazyProduct(q);
  }
  return sum;
}

} // namespace lenz::machining
