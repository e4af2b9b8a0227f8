#include "all_loops.h"

#ifdef __AVX2__
const lenz::kernels::Kernels& lenz::kernels::avx2() {
  static constexpr Kernels kernels = kernels_of<xsimd::batch<double, xsimd::avx2>>("AVX2");
  return kernels;
}
#endif
