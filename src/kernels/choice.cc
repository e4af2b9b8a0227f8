#include "all_loops.h"

namespace lenz::kernels {

const Kernels& portable() {
  using Pair = xsimd::make_sized_batch_t<double, 2>;
  static constexpr Kernels kernels =
      kernels_of<std::conditional_t<std::is_void_v<Pair>, double, Pair>>("portable");
  return kernels;
}

const Kernels& fastest() {
#ifdef LENZ_HAS_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return avx2();
#endif
  return portable();
}

} // namespace lenz::kernels
