#pragma once

#include "lenz/model/cutting.h"

namespace lenz::machining {

/// A short piece of a tooth's cutting edge, in the linear edge-force model (Budak, Altintas and
/// Armarego, 1996). Its vectors have components outward from the axis, along the cutting speed, and
/// up the axis.
struct EdgeElement {
  double bottom = 0; ///< heights above the tip [m]
  double top = 0;
  double radius = 0;
  double width = 0; ///< of its chip
  double lag = 0;   ///< the angle by which the helix holds it back
  double twist = 0; ///< the angle that it spans
  /// Outward from the edge; the chip's thickness is measured along it.
  Vec3 normal = Vec3::UnitX();

  /// With the whole element in the cut, the force on the tool is
  /// stiffness · chip + rubbing − damping · normal · (speed along the normal) / spindle speed.
  Vec3 stiffness = Vec3::Zero();
  Vec3 rubbing = Vec3::Zero();
  double damping = 0;

  double height() const { return (bottom + top) / 2; }
};

/// The tooth angles between which the edge is in the material, for feed along +x.
struct Engagement {
  double entry;
  double exit;

  /// The fraction of the angles within `width` around a `tooth_phase` that is engaged; negative if
  /// none.
  double share(double phase, double width) const {
    return (std::min(width / 2, exit - phase) - std::max(-width / 2, entry - phase)) / width;
  }
};

Engagement engagement(const model::Tool& tool, const model::Cut& cut);

/// The edge from the tip up, for a cut of a given depth, at which one element ends. The flank has
/// at least `min_flank_elements`, and none spans more than a small part of the arc. The list goes
/// on to the flank, whose last element stands for all the edge above it.
std::vector<EdgeElement> edge_elements(const model::Tool& tool, double depth, const Engagement& arc,
                                       int min_flank_elements);

/// The chip of a rigid cutter's tooth along an element's `normal`, and how many teeth before it the
/// surface was left. `advance` is how far the cutter moves along the normal per angle turned. The
/// chip is negative if runout keeps the tooth out of the cut.
std::pair<int, double> thinnest_chip(const model::Tool& tool, int tooth, const Vec3& normal,
                                     double advance, bool has_runout);

/// An angle from 0 up to `period`.
inline double wrapped(double angle, double period) {
  return angle - period * std::floor(angle / period);
}

/// A tooth angle from −90° to 270°, which keeps every engagement in one piece.
inline double tooth_phase(double angle) {
  return wrapped(angle + pi / 2, 2 * pi) - pi / 2;
}

/// Columns: outward, along the cutting speed, and up, at a tooth angle measured clockwise from +y.
inline Mat3 tooth_frame(double angle) {
  Mat3 frame;
  frame << std::sin(angle), std::cos(angle), 0, std::cos(angle), -std::sin(angle), 0, 0, 0, 1;
  return frame;
}

} // namespace lenz::machining
