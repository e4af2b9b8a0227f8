#pragma once

#include "lenz/core/algebra.h"

#include <functional>
#include <optional>

namespace lenz::machining {

/// How a multiplier leaves the unit circle: in a complex pair, at −1, or at +1.
enum class Bifurcation { hopf, flip, fold };

/// The lowest unstable depth at one speed.
struct Limit {
  double depth = 0;
  double frequency = 0; ///< [Hz]
  Bifurcation type = Bifurcation::hopf;
};

struct DepthSearch {
  double stable_depth; ///< no depth below it is unstable
  double max_depth;
  double max_ratio; ///< of a trial depth to the one before
  double tolerance;
};

/// Climbs in depth until the first of some `margins` turns negative, and narrows that down. Steps
/// shrink to 2% as any margin heads for 0. An island narrower than a step can be missed.
std::optional<double> lowest_unstable_depth(const std::function<Eigen::Array2d(double)>& margins,
                                            const DepthSearch& search);

} // namespace lenz::machining
