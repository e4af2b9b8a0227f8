#pragma once

#include <xsimd/xsimd.hpp>

#include <cmath>
#include <utility>

/// What lets one template work on a number, or on as many as a register holds. Each file that
/// includes this has other flags, so none of it may be shared between them.
namespace lenz::kernels {
namespace { // NOLINT(cert-dcl59-cpp)

using std::abs, std::atan2, std::log, std::sqrt;

template <typename Real>
constexpr int width = sizeof(Real) / sizeof(double);

template <typename Real>
Real load(const double* from) {
  if constexpr (width<Real> == 1)
    return *from;
  else
    return Real::load_unaligned(from);
}

template <typename Real, typename At, std::size_t... lane>
Real gathered(const At& at, std::index_sequence<lane...> /*lanes*/) {
  return Real{at(static_cast<int>(lane))...};
}

template <typename Real>
void store(const Real& value, double* to) {
  if constexpr (width<Real> == 1)
    *to = value;
  else
    value.store_unaligned(to);
}

template <typename Real>
double total(const Real& value) {
  if constexpr (width<Real> == 1)
    return value;
  else
#if XSIMD_VERSION_MAJOR < 9
    return xsimd::hadd(value);
#else
    return xsimd::reduce_add(value);
#endif
}

template <typename Real, typename Flags>
Real choose(const Flags& flags, const Real& yes, const Real& no) {
  if constexpr (width<Real> == 1)
    return flags ? yes : no;
  else
    return xsimd::select(flags, yes, no);
}

template <typename Flags>
bool everywhere(const Flags& flags) {
  if constexpr (std::is_arithmetic_v<Flags>)
    return flags;
  else
    return xsimd::all(flags);
}

} // namespace
} // namespace lenz::kernels
