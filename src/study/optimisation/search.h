#pragma once

#include "lenz/core/optimise.h"

#include <optional>

namespace lenz::study {

/// A maximum to be found in the unit cube.
struct Landscape {
  int n_dimensions = 0;
  std::function<bool(const Vector&)> allowed; ///< cheap
  /// Costly, and asked once for each place, which is an allowed one. None if it fails there.
  std::function<std::optional<double>(const Vector&)> height;
};

/// Samples the allowed places, and climbs from the highest with Nelder and Mead's simplex. Returns
/// false if `budget` heights were too few for it to settle. Equal answers give equal questions.
bool search(const Landscape& landscape, int budget, int seed);

} // namespace lenz::study
