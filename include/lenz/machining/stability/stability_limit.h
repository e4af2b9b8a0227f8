#pragma once

#include "lenz/core/algebra.h"

#include <functional>
#include <optional>

namespace lenz::machining {

/// How a Floquet multiplier leaves the unit circle: in a complex pair (secondary Hopf), at −1
/// (period doubling), or at +1.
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

/// The lowest depth at which `margins(depth)[0]` turns negative. The depth rises in steps that
/// shrink to 2% as either margin heads for 0, so an unstable island narrower than that can be
/// missed. The root is then found by Algorithm 748 (Alefeld, Potra and Shi, 1995).
std::optional<double> lowest_unstable_depth(const std::function<Eigen::Array2d(double)>& margins,
                                            const DepthSearch& search);

} // namespace lenz::machining
