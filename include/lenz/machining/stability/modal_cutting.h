#pragma once

#include "lenz/dynamics/modal_basis.h"
#include "lenz/machining/stability/places.h"

namespace lenz::machining {

/// How strongly a cut regenerates each modal coordinate by itself, at many places of its path. This
/// is cheap beside a stability limit, and tells where and in which modes a cut may chatter.
class ModalCutting {
public:
  /// Collective.
  ModalCutting(const dynamics::ModalBasis& basis, const model::Structure& structure,
               const model::Tool& tool, const model::Cut& cut, std::vector<Place> places,
               const Communicator& comm);

  /// The size of the cut's stiffness on each coordinate [1/s²], as a mean over a revolution, with a
  /// column for each place. A mode alone is stable while that is below 2ζω² (Tlusty and Polacek,
  /// 1963, with the directional factor taken without its sign). Process damping at the frequencies
  /// `omega` and at `spindle_speed` is taken off.
  Matrix stiffness(double depth, const Vector& omega, double spindle_speed) const;

private:
  static constexpr int n_angles = 4;

  model::Tool tool_;
  model::Cut cut_;
  std::vector<Place> places_;
  /// Three columns for each angle of each place: outward, along the cutting speed, and up.
  Matrix shapes_;
};

} // namespace lenz::machining
