#pragma once

#include "lenz/model/cutting.h"

namespace lenz::machining {

/// The mean force [N] on a rigid cutter without runout that feeds along +x.
Vec3 mean_force(const model::Tool& tool, const model::Cut& cut);

/// Mechanistic identification of the tool's three shear and three edge coefficients (Budak,
/// Altintas and Armarego, 1996): linear least squares on the mean forces of a cut at several feeds
/// per tooth, with a row of `forces` for each. Returns the relative rms error.
double fit_coefficients(model::Tool& tool, model::Cut cut, const Vector& feeds,
                        const Matrix& forces);

} // namespace lenz::machining
