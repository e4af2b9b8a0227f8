#pragma once

#include "lenz/core/algebra.h"
#include "lenz/core/error.h"
#include "lenz/core/polyline.h"

#include <optional>

namespace lenz::model {

struct Tooth {
  double offset = 0; ///< the angle by which it trails the first tooth
  /// How far it stands out: from the axis, along the cutting speed (always 0), and up.
  Vec3 runout = Vec3::Zero();
};

/// A milling cutter, whose axis is +z and which turns clockwise seen from +z; or a boring edge, of
/// which only the coefficients count.
///
/// From the lowest point of a tooth, its edge follows the corner radius up to the lead angle, and
/// runs on straight. Inwards it follows the same radius up to the minor edge's angle.
struct Tool {
  double diameter = 0; ///< where the straight edge would meet the floor
  std::vector<Tooth> teeth;
  double helix_angle = 0;
  double corner_radius = 0;
  double lead_angle = pi / 2; ///< of the straight edge, from the floor
  double minor_edge_angle = 0;

  /// Against the height above the tip: the force against the cutting speed, along the edge's
  /// inward normal, and up along the edge. Shear is per chip area [Pa], and edge per width [N/m].
  std::array<Polyline, 3> shear_coefficients;
  std::array<Polyline, 3> edge_coefficients;
  /// Whether a chip's width is its height along the axis instead of its length along the edge.
  bool width_is_height = false;
  /// The force against motion into the surface, per width and per slope of that motion [N/m].
  double process_damping = 0;

  /// Where the tip lies on the parts of the tool body, if it has any.
  Vec3 tip = Vec3::Zero();

  int n_teeth() const { return count(teeth); }
  /// Whether the teeth are alike and evenly spaced, so that the cut repeats with each.
  bool regular() const;
  bool has_runout() const;
  /// The angle by which a tooth trails the one `back` places before it.
  double angle_behind(int tooth, int back) const;
  const Tooth& tooth_before(int tooth, int back) const {
    return teeth[(tooth - back + n_teeth()) % n_teeth()];
  }

  double corner_height() const { return corner_radius * (1 - std::cos(lead_angle)); }
  /// Of the edge, at a height above the tip.
  double radius_at(double height) const;
  /// The angle by which the helix holds the edge back there.
  double lag_at(double height) const { return height * std::tan(helix_angle) / (diameter / 2); }
};

/// The speed swings as 1 + amplitude · sin(spindle angle / revolutions).
struct SpeedVariation {
  double amplitude = 0;
  int revolutions = 1;
};

/// A single edge that stays in the cut, as in boring and turning.
struct Boring {
  Vec3 normal = Vec3::UnitX();         ///< of the surface, from the tool into the material
  Vec3 speed_direction = Vec3::Zero(); ///< in which the edge moves through the material
};

/// A depth, feed or speed that no analysis needs may be 0.
struct Cut {
  std::optional<Boring> boring;
  bool up_milling = false;
  double radial_depth = 0;
  double axial_depth = 0;
  double feed_per_tooth = 0;
  double spindle_speed = 0; ///< [rad/s]
  std::optional<SpeedVariation> speed_variation;
  /// The corners of the path of the cutter's tip. With one point, the cutter feeds along +x but
  /// meets the workpiece's dynamics of that point throughout.
  Points path{Vec3::Zero()};
  Location path_where;

  bool travels() const { return path.size() > 1; }
  /// The same cut at another depth below the same top.
  Cut at_depth(double depth) const;
};

} // namespace lenz::model
