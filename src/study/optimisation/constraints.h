#pragma once

#include "lenz/model/case.h"

namespace lenz::study {

/// A mass that is unknown is within any limit.
bool within_mass(std::optional<double> magnet_mass, std::optional<double> limit);

/// Throws an InputError that names the first constraint of its optimisation that a design breaks.
void require_allowed(const model::Case& design, std::optional<double> max_magnet_mass);

} // namespace lenz::study
