#pragma once

#include "lenz/core/algebra.h"

#include <functional>

namespace lenz {

using Objective = std::function<double(const Vector&)>;

/// The place of a local maximum within bounds, to about `tolerance` in each coordinate. It uses
/// NLopt's Nelder-Mead simplex, which copes with ridges. `step` is the size of the first one.
/// Equal values give equal calls, so the objective may be collective.
Vector maximise(const Objective& objective, Vector start, const Vector& lowest,
                const Vector& highest, double step, double tolerance);

} // namespace lenz
