#pragma once

#include "lenz/machining/cut_site.h"

namespace lenz::machining {

/// The force on the ports for small motions u about the steady cut:
///
///     f = now u(t) + damping u̇(t) + Σ delayed u(t − lag / spindle speed)
struct CutTerms {
  struct Delayed {
    double lag; ///< an angle of the spindle
    Matrix matrix;
  };

  explicit CutTerms(Index n_ports)
      : now(Matrix::Zero(n_ports, n_ports)), damping(Matrix::Zero(n_ports, n_ports)) {}

  /// The matrix of a lag, which is added if it is new.
  Matrix& at_lag(double lag);
  void add(double weight, const CutTerms& other);
  /// No less than |f| / |u|, for motions up to `omega`.
  double gain(double omega) const;

  Matrix now;
  Matrix damping;
  std::vector<Delayed> delayed;
};

/// The regenerative force of a milling cut at one depth and speed, linearised about its steady
/// chips: the time-varying directional coefficients (Altintas, 2012), summed over the same edge
/// elements as in the transient.
class LinearCut {
public:
  struct Interval {
    double from;
    double to;
  };

  LinearCut(const model::Tool& tool, const model::Cut& cut, const CutSite& site, double depth,
            double spindle_speed);

  double spindle_speed() const { return spindle_speed_; }
  /// Whether it has process damping.
  bool damped() const { return tool_.process_damping > 0; }
  /// The angle after which the cut repeats.
  double period() const { return period_; }
  /// The stretches of one period in which teeth are engaged and the terms are smooth. None is
  /// longer than the shortest lag.
  const std::vector<Interval>& intervals() const { return intervals_; }

  /// At an angle of the spindle.
  CutTerms at(double angle) const;
  /// The steady force on the ports there, as a mean over `width` of that angle.
  Vector steady_force(double angle, double width) const;
  /// Calls `visit` with the terms at Gauss points, and their fractions of the period.
  void sample(const std::function<void(double, const CutTerms&)>& visit) const;

private:
  /// The engaged elements of one tooth that move alike and meet the same earlier tooth's surface.
  struct Contact;

  void find_intervals();
  /// How many teeth back the surface was left, and the chip that a rigid cutter takes from it.
  std::pair<int, double> steady_chip(int tooth, const EdgeElement& element, double angle) const;
  void add_contact(int tooth, const Contact& contact, CutTerms& terms) const;

  const model::Tool& tool_;
  const CutSite& site_;
  double feed_per_angle_;
  double depth_;
  double spindle_speed_;
  double period_;
  bool has_runout_;
  std::vector<EdgeElement> elements_;
  std::vector<Interval> intervals_;
};

} // namespace lenz::machining
