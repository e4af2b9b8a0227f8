#pragma once

#include "lenz/core/polyline.h"
#include "lenz/model/parts.h"

namespace lenz::model {

/// A point of a body.
struct Anchor {
  Body body = Body::workpiece;
  std::optional<PartPoint> point; ///< none on a body known by measured modes alone
};

/// A mass on a spring and a dashpot. It has a coordinate for each of its directions, and follows
/// its host in all other motions, without inertia.
struct Absorber {
  std::string name;
  Anchor at;
  Eigen::Matrix3Xd directions; ///< orthonormal
  double mass = 0;
  double stiffness = 0;
  double damping = 0;
};

/// The force at which a magnetorheological damper begins to slip.
struct Yield {
  /// Against the current [A], or against the size of B [T] at `field_point`.
  Polyline force;
  std::optional<Vec3> field_point;
};

/// A spring, a dashpot, a film, a layer or a Bingham element. It acts on the motion of some points
/// against the ground, another part or an absorber.
struct Damper {
  struct Link {
    Anchor at;
    std::optional<PartPoint> against;
    double share = 1; ///< of the whole element
  };

  std::string name;
  std::string kind; ///< the section of a case that gave it
  std::vector<Link> links;
  std::optional<int> against_absorber;
  Eigen::Matrix3Xd directions; ///< orthonormal
  /// Its complex stiffness at `omega` is stiffness (1 + i loss_factor) + i omega damping.
  double stiffness = 0;
  double loss_factor = 0;
  double damping = 0;
  std::optional<Yield> yield;
  /// Where a loss factor or a yield force is matched. Default: the mode that strains it most.
  std::optional<double> omega;
  /// Whether its static stiffness is among the structure's springs, and so in the modes already.
  bool in_modes = false;
  double clearance = 0; ///< of a film
};

/// A measured mode at one current.
struct ModeAtCurrent {
  double current = 0;
  double omega = 0;
  double damping_ratio = 0;
  double stiffness = 0;
};

/// The supply of all magnetorheological dampers.
struct MrSupply {
  double current = 0;
  std::optional<int> coil; ///< the one that carries it, if their field is computed
  double amplitude = 0;    ///< of the motion at which they are linearised [m]
  /// If the least current that makes the cut stable is wanted: where the search ends.
  std::optional<double> max_current;
  /// For some of the measured modes, by their index: rows of ascending current.
  std::vector<std::pair<int, std::vector<ModeAtCurrent>>> tables;

  /// The measured modes at a current. Frequency, damping ratio and stiffness are interpolated.
  std::vector<MeasuredMode> modes_at(double at, std::vector<MeasuredMode> modes) const;
};

/// A causal spring whose loss factor is nearly constant from 0.7 to 20 times a frequency, where
/// its stiffness is 1 + i loss_factor:
///
///     K(s) = at_rest + Σ weights_j s / (s + rates_j),   with s in units of that frequency.
struct Relaxation {
  explicit Relaxation(double loss_factor);

  double at_rest = 1;
  Vector rates;
  Vector weights; ///< positive
};

} // namespace lenz::model
