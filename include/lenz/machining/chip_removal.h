#pragma once

#include "lenz/machining/contact_shapes.h"
#include "lenz/machining/tool_path.h"

namespace lenz::machining {

/// The cutting forces of a time-domain simulation with multiple regeneration (Tlusty and Ismail,
/// 1981): each chip is measured from the surface that earlier teeth really left.
///
/// For each edge element and each step of its revolution, it remembers how far along the element's
/// normal the material has been removed. A tooth that falls short of that takes no chip and leaves
/// the mark where it was, so the next one may meet a chip several feeds thick.
class ChipRemoval {
public:
  struct Forces {
    Vector modal;
    Vec3 on_tool = Vec3::Zero();
    /// How much edge a rigid cutter would have in the material, in elements.
    double engaged = 0;
  };

  /// Each tooth is moved to the nearest step of a revolution.
  ChipRemoval(const model::Tool& tool, const model::Cut& cut, const ContactShapes& shapes,
              int steps_per_revolution);

  /// Cuts at one step with the modal coordinates `q`. Steps must come in order. `slopes` are their
  /// changes per angle of the spindle, and may be empty without process damping. The forces are
  /// multiplied by `strength`.
  const Forces& cut(long step, const Vector& q, const Vector& slopes, double strength);

  void keep(const Keeper& keep) {
    keep("mark_reaches", marks_, &Mark::reach);
    keep("mark_steps", marks_, &Mark::step);
  }

  double step_angle() const { return step_angle_; }
  double distance(long step) const { return static_cast<double>(step) * feed_per_step_; }
  Pose pose(long step) const { return path_.at(distance(step)); }
  /// How many steps a tooth's tip is past +y.
  int bin_of(int tooth, long step) const {
    return static_cast<int>((step + n_bins_ - tooth_bins_[tooth]) % n_bins_);
  }
  /// Tooth angles are measured as if the feed were along +x.
  bool meets_workpiece(long step, double angle, double radius) const;
  /// How much material stood on the floor where a tooth passes, and on the wall beside the cutter
  /// at a radius, before the cut.
  double stock_on_floor(double distance, double angle) const;
  double stock_on_wall(double distance, double radius) const;

  /// The tool's displacement against the workpiece in the middle of the arc of cut.
  Vec3 displacement(long step, const Vector& q);
  /// The same at a tooth angle and a height, with x along the feed.
  Vec3 displacement(long step, const Vector& q, double angle, double height);

private:
  struct Mark {
    double reach = 0;
    long step = std::numeric_limits<long>::min();
  };
  /// One tooth's shapes, displacement and force at one level.
  struct Station {
    ContactShapes::Shapes shapes;
    Vec3 displacement;
    Vec3 slope = Vec3::Zero();
    Vec3 force;
    bool loaded = false;
  };

  /// Where an element lies between two levels.
  struct Seat {
    int lower;
    int upper;
    double above;      ///< the weight of the upper one
    double per_height; ///< one over the element's height
  };
  /// One tooth at one step.
  struct Pass {
    int tooth;
    int bin;
    long step;
    const Pose& pose;
    long step_before; ///< at which the tooth before stood there
  };

  /// Where the shapes are taken: the tip, or the fixed point of a cut without a path.
  Vec3 site(const Pose& pose) const { return cut_.travels() ? pose.position : cut_.path.front(); }
  Station& station(int level, int bin, const Pose& pose);
  bool wholly_in_material(const Pass& pass) const;
  void cut_tooth(const Pass& pass);
  /// `share` is the engaged fraction of the element, and `frame` its `tooth_frame`.
  void cut_element(const Pass& pass, int element, double share, const Mat3& frame);
  /// In the case's axes. `outward` is a unit vector with x along the feed.
  Vec3 displacement_at(const Pose& pose, const Vector& q, const Vec3& outward, double height);

  model::Tool tool_;
  model::Cut cut_;
  const ContactShapes& shapes_;
  geometry::Box near_workpiece_; ///< no edge outside it meets material
  ToolPath path_;
  Engagement arc_;
  Vec3 mid_arc_; ///< outward
  int n_bins_;
  double step_angle_;
  double feed_per_step_;
  bool has_runout_;
  std::vector<int> tooth_bins_; ///< by how many steps each tooth trails the first
  const Vector* q_ = nullptr;
  const Vector* slopes_ = nullptr;
  std::vector<EdgeElement> elements_;
  std::vector<Seat> seats_;
  std::vector<Mat3> bin_frames_;
  std::vector<Mat3> lag_turns_;
  std::vector<Mat3> level_turns_;
  std::vector<Mark> marks_;
  std::vector<Station> stations_;
  ContactShapes::Shapes probe_;
  Forces forces_;
};

} // namespace lenz::machining
