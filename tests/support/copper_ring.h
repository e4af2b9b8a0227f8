#pragma once

#include "lenz/core/algebra.h"

#include <fmt/format.h>

/// A copper ring of mean radius 50 mm and a section of 1 × 1 mm, and Maxwell's formulas for it.
namespace lenz::test::ring {

/// As a part, at a height in mm.
inline std::string at(double height) {
  return fmt::format("[[part]]\nshape = 'tube'\nmodel = 'rigid'\ninner_diameter = 99\n"
                     "outer_diameter = 101\nlength = 1\ncenter = [0, 0, {}]\nmaterial = 'copper'\n",
                     height);
}

/// The geometric mean distance of a square section from itself, per side.
constexpr double square_gmd = 0.44705;
constexpr double area = pi * square(0.05);
constexpr double resistance = 2 * pi * 0.05 / (58e6 * 1e-6);

inline double inductance() {
  return mu0 * 0.05 * (std::log(8 * 0.05 / (square_gmd * 1e-3)) - 2);
}

/// With a like ring on its axis.
inline double mutual_inductance(double distance) {
  const double k = 0.1 / std::hypot(0.1, distance);
  return mu0 * 0.05 * ((2 / k - k) * std::comp_ellint_1(k) - 2 / k * std::comp_ellint_2(k));
}

} // namespace lenz::test::ring
