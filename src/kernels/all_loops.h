#pragma once

#include "grid_loops.h"
#include "magnet_loops.h"

namespace lenz::kernels {

/// Only on x86-64, and only for processors with AVX2 and FMA.
const Kernels& avx2();

namespace { // NOLINT(cert-dcl59-cpp)

template <typename Real>
constexpr Kernels kernels_of(const char* instruction_set) {
  return {instruction_set, add_field<Real, cuboid_field<Real>>,
          add_field<Real, cylinder_field<Real>>, deposit<Real>, collect<Real>};
}

} // namespace
} // namespace lenz::kernels
