#include "all_loops.h"

const lenz::kernels::Kernels& lenz::kernels::scalar() {
  static constexpr Kernels kernels = kernels_of<double>("scalar");
  return kernels;
}
