#pragma once

#include "lenz/core/algebra.h"

#include <fmt/format.h>

namespace lenz::output {

inline std::string three_digits(const Vec3& v) {
  return fmt::format("{:.3g}, {:.3g}, {:.3g}", v[0] + 0.0, v[1] + 0.0, v[2] + 0.0); // no "-0"
}

} // namespace lenz::output
