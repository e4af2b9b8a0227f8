#pragma once

// A body of uniform polarisation J has B = (inside − N) J, where N = −∇∇Φ / 4π is the
// demagnetising tensor and Φ = ∫ dV / r. The trace of N is 1 inside and 0 outside.
#include "lanes.h"
#include "lenz/kernels/kernels.h"

namespace lenz::kernels {
namespace { // NOLINT(cert-dcl59-cpp)

template <typename Real>
using Triple = std::array<Real, 3>;

/// Moves a distance that lies on a face to just outside it.
template <typename Real>
Real off_face(const Real& distance, double face) {
  return choose(abs(distance - face) < Real(1e-9 * face), Real(face * (1 + 1e-9)), distance);
}

template <typename Real>
Real sign_of(const Real& value) {
  return choose(value < Real(0), Real(-1), Real(1));
}

/// The sums over a cuboid's corners, at a point in its first octant, where they lose no digits.
template <typename Real>
struct CornerSums {
  Real angle_x = Real(0);
  Real angle_y = Real(0);
  /// The products of R + r along each axis are `above` over `below`.
  Triple<Real> above{Real(1), Real(1), Real(1)};
  Triple<Real> below = above;

  CornerSums(const Triple<Real>& p, const std::array<double, 3>& half) {
    const Real z_far = p[2] + half[2];
    const Real z_near = p[2] - half[2];
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; ++corner) {
      const Real x = p[0] + (corner % 2 == 0 ? half[0] : -half[0]);
      const Real y = p[1] + (corner < 2 ? half[1] : -half[1]);
      const bool even = corner == 0 || corner == 3;
      const Real R_far = add_corner({x, y, z_far}, even);
      const Real R_near = add_corner({x, y, z_near}, !even);
      // The difference of two arc tangents is one.
      const Real sine = (even ? x : -x) * y * (z_far * R_near - z_near * R_far);
      angle_x += atan2(sine, x * x * R_far * R_near + y * y * z_far * z_near);
      angle_y += atan2(sine, y * y * R_far * R_near + x * x * z_far * z_near);
    }
  }

  /// Returns its distance.
  Real add_corner(const Triple<Real>& r, bool even) {
    const Triple<Real> squares{r[0] * r[0], r[1] * r[1], r[2] * r[2]};
    const Real R = sqrt(squares[0] + squares[1] + squares[2]);
#pragma GCC unroll 3
    for (int d = 0; d < 3; ++d) {
      const auto behind = r[d] < Real(0);
      const Real sum = R + abs(r[d]);
      (even ? above : below)[d] *= choose(behind, squares[(d + 1) % 3] + squares[(d + 2) % 3], sum);
      (even ? below : above)[d] *= choose(behind, sum, Real(1));
    }
    return R;
  }
};

/// Both the point and B are along the magnet's axes, from its centre.
template <typename Real>
Triple<Real> cuboid_field(const Magnet& magnet, const Triple<Real>& point) {
  constexpr double per_sphere = 1 / (4 * M_PI);
  Triple<Real> mirrored;
  Triple<Real> J;
  Real inside(1);
  for (int d = 0; d < 3; ++d) {
    mirrored[d] = off_face(abs(point[d]), magnet.half[d]);
    J[d] = sign_of(point[d]) * magnet.polarisation[d];
    inside = choose(mirrored[d] < Real(magnet.half[d]), inside, Real(0));
  }
  const CornerSums<Real> sums(mirrored, magnet.half);
  Triple<Real> shear;
  for (int d = 0; d < 3; ++d)
    shear[d] = per_sphere * log(sums.above[d] / sums.below[d]);
  const Triple<Real> own{inside - per_sphere * sums.angle_x, inside - per_sphere * sums.angle_y,
                         per_sphere * (sums.angle_x + sums.angle_y)};
  Triple<Real> B;
  for (int d = 0, a = 1, b = 2; d < 3; a = b, b = d++)
    B[d] = sign_of(point[d]) * (own[d] * J[d] + shear[b] * J[a] + shear[a] * J[b]);
  return B;
}

/// Bulirsch's complete elliptic integrals over a quarter turn,
/// ∫ (c cos² + s sin²) / ((cos² + p² sin²) √(cos² + kc² sin²)), for p = 1 and for another p > 0.
/// They are linear in c and s, so each comes as its values for (1, 0) and (0, 1).
template <typename Real>
std::array<Real, 4> elliptic_integrals(Real kc, Real p) {
  Real mean(1);
  Real product = kc;
  std::array<Real, 4> c{Real(1), Real(0), Real(1), Real(0)};
  std::array<Real, 4> s{Real(0), Real(1), Real(0), 1.0 / p};
  for (int iteration = 0; iteration < 40; ++iteration) {
    // With p = 1 at first, p stays the mean.
    const Real both = 1.0 / (mean * p);
    const std::array<Real, 2> inverses{p * both, mean * both};
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      const Real before = c[k];
      c[k] += s[k] * inverses[k / 2];
      s[k] = 2.0 * (s[k] + before * product * inverses[k / 2]);
    }
    p += product * inverses[1];
    const bool settled = everywhere(abs(mean - kc) < 1e-8 * mean);
    mean += kc;
    if (settled)
      break;
    kc = 2.0 * sqrt(product);
    product = kc * mean;
  }
  const std::array<Real, 2> scales{M_PI / 4 / (mean * mean), M_PI / 2 / (mean * (mean + p))};
#pragma GCC unroll 4
  for (int k = 0; k < 4; ++k)
    c[k] = scales[k / 2] * (s[k] + c[k] * mean);
  return c;
}

/// The axial column is that of Derby and Olbert, Am. J. Phys. 78, 229 (2010). N_φφ = −∂Φ/∂ρ / 4πρ
/// follows from an integral over the mantle, and N_ρρ from the trace.
template <typename Real>
Triple<Real> cylinder_field(const Magnet& magnet, const Triple<Real>& point) {
  const double radius = magnet.half[0];
  const Real distance = sqrt(point[0] * point[0] + point[1] * point[1]);
  const Real rho = off_face(distance, radius);
  const Real height = sign_of(point[2]) * off_face(abs(point[2]), magnet.half[2]);
  const Real per_sum = 1.0 / (radius + rho);
  const Real gamma = (radius - rho) * per_sum;
  Real B_rho(0);
  Real B_z(0);
  Real mantle(0);
  for (int end = -1; end < 2; end += 2) {
    const Real z = height + end * magnet.half[2];
    const Real per_far = 1.0 / sqrt(z * z + (radius + rho) * (radius + rho));
    const Real kc = sqrt(z * z + (radius - rho) * (radius - rho)) * per_far;
    const std::array<Real, 4> cel = elliptic_integrals(kc, abs(gamma));
    const Real weight = end * radius / M_PI * per_far;
    B_rho += weight * (cel[0] - cel[1]);
    B_z += weight * z * per_sum * (cel[2] + gamma * cel[3]);
    mantle += weight * z * (cel[1] - gamma * gamma * cel[3]);
  }
  const auto off_axis = distance > Real(1e-5 * radius);
  const Real per_distance = 1.0 / choose(distance > Real(0), distance, Real(1));
  const Real N_phi = choose(off_axis, mantle * per_distance, 0.5 * B_z);
  const Real inside = choose(rho < Real(radius),
                             choose(abs(height) < Real(magnet.half[2]), Real(1), Real(0)), Real(0));
  const Real x = point[0] * per_distance;
  const Real y = point[1] * per_distance;
  const std::array<double, 3>& J = magnet.polarisation;
  const Real J_rho = x * J[0] + y * J[1];
  const Real outward = (2.0 * N_phi - B_z) * J_rho + B_rho * J[2];
  return {(inside - N_phi) * J[0] + outward * x, (inside - N_phi) * J[1] + outward * y,
          B_rho * J_rho + B_z * J[2]};
}

template <typename Real, Triple<Real> (*field)(const Magnet&, const Triple<Real>&)>
[[gnu::flatten]] void add_field(const Magnet& magnet, int n, const double* points, double* B) {
  std::array<std::array<double, width<Real>>, 3> lanes{};
  for (int first = 0; first < n; first += width<Real>) {
    Triple<Real> local{Real(0), Real(0), Real(0)};
#pragma GCC unroll 3
    for (int d = 0; d < 3; ++d) {
      const auto at = [&](int k) { return points[3 * (first + k < n ? first + k : first) + d]; };
      const Real offset =
          gathered<Real>(at, std::make_index_sequence<width<Real>>()) - magnet.center[d];
#pragma GCC unroll 3
      for (int axis = 0; axis < 3; ++axis)
        local[axis] += offset * magnet.axes[3 * axis + d];
    }
    const Triple<Real> own = field(magnet, local);
#pragma GCC unroll 3
    for (int d = 0; d < 3; ++d) {
      store(own[0] * magnet.axes[d] + own[1] * magnet.axes[3 + d] + own[2] * magnet.axes[6 + d],
            lanes[d].data());
      for (int k = 0; k < width<Real> && first + k < n; ++k)
        B[3 * (first + k) + d] += lanes[d][k];
    }
  }
}

} // namespace
} // namespace lenz::kernels
