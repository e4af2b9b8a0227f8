// A body of uniform polarisation J has B = (inside − N) J, where N = −∇∇Φ / 4π is the
// demagnetising tensor and Φ = ∫ dV / r. The trace of N is 1 inside and 0 outside.
#include "lenz/magnetics/closed_form.h"

#include "charges.h"
#include "lenz/geometry/mesh_shape.h"

namespace lenz::magnetics {
namespace {

/// Moves a coordinate that lies on a face to just outside it.
double off_face(double coordinate, double face) {
  return std::abs(coordinate - face) < 1e-9 * face ? face * (1 + 1e-9) : coordinate;
}

/// B per unit polarisation of a cuboid with half-sizes `half`, at p from its centre.
Mat3 cuboid_response(const Vec3& half, const Vec3& p) {
  // In the first octant the logarithms below lose no digits.
  Vec3 mirrored;
  Vec3 sign;
  for (int d = 0; d < 3; ++d) {
    mirrored[d] = off_face(std::abs(p[d]), half[d]);
    sign[d] = p[d] < 0 ? -1 : 1;
  }
  double angle_x = 0;
  double angle_y = 0;
  Vec3 product = Vec3::Ones();
  for (int corner = 0; corner < 8; ++corner) {
    const Vec3 side(1 - 2 * (corner & 1), 1 - (corner & 2), 1 - (corner >> 1 & 2));
    const Vec3 r = mirrored + side.cwiseProduct(half);
    const double R = r.norm();
    const double parity = side.prod();
    angle_x += parity * std::atan(r.y() * r.z() / (r.x() * R));
    angle_y += parity * std::atan(r.x() * r.z() / (r.y() * R));
    for (int d = 0; d < 3; ++d) {
      const double across = square(r[(d + 1) % 3]) + square(r[(d + 2) % 3]);
      const double sum = r[d] >= 0 ? R + r[d] : across / (R - r[d]);
      product[d] *= parity > 0 ? sum : 1 / sum;
    }
  }
  const double inside = (mirrored.array() < half.array()).all() ? 1 : 0;
  const Vec3 shear = product.array().log() / (4 * pi);
  Mat3 response;
  response << inside - angle_x / (4 * pi), shear.z(), shear.y(), //
      shear.z(), inside - angle_y / (4 * pi), shear.x(),         //
      shear.y(), shear.x(), (angle_x + angle_y) / (4 * pi);
  return sign.asDiagonal() * response * sign.asDiagonal();
}

/// Bulirsch's complete elliptic integral, for p > 0:
/// ∫ (c cos² + s sin²) / ((cos² + p sin²) √(cos² + kc² sin²)) over a quarter turn.
double cel(double kc, double p, double c, double s) {
  double mean = 1;
  double product = kc;
  p = std::sqrt(p);
  s /= p;
  for (int iteration = 0; iteration < 40; ++iteration) {
    const double g = product / p;
    const double previous_c = c;
    c += s / p;
    s = 2 * (s + previous_c * g);
    p += g;
    const double previous_mean = mean;
    mean += kc;
    if (std::abs(previous_mean - kc) < 1e-8 * previous_mean)
      break;
    kc = 2 * std::sqrt(product);
    product = kc * mean;
  }
  return pi / 2 * (s + c * mean) / (mean * (mean + p));
}

/// B per unit polarisation of a cylinder about z, at p from its centre. The axial column is that
/// of Derby and Olbert, Am. J. Phys. 78, 229 (2010). N_φφ = −∂Φ/∂ρ / 4πρ follows from an integral
/// over the mantle, and N_ρρ from the trace.
Mat3 cylinder_response(double radius, double half_length, const Vec3& p, bool transverse) {
  const double distance = p.head<2>().norm();
  const double rho = off_face(distance, radius);
  const double height = std::copysign(off_face(std::abs(p.z()), half_length), p.z());
  const double gamma = (radius - rho) / (radius + rho);
  const bool on_axis = rho < 1e-5 * radius;
  double B_rho = 0;
  double B_z = 0;
  double N_phi = 0;
  for (const double end : {1, -1}) {
    const double z = height + end * half_length;
    const double far = std::sqrt(square(z) + square(radius + rho));
    const double kc = std::sqrt(square(z) + square(radius - rho)) / far;
    const double weight = end / (pi * far);
    B_rho += weight * radius * cel(kc, 1, 1, -1);
    B_z += weight * z * radius / (radius + rho) * cel(kc, square(gamma), 1, gamma);
    if (transverse && !on_axis)
      N_phi += weight * z * radius / rho *
               (cel(kc, 1, 0, 1) - square(gamma) * cel(kc, square(gamma), 0, 1));
  }
  if (on_axis)
    N_phi = B_z / 2;
  const double inside = rho < radius && std::abs(height) < half_length ? 1 : 0;
  Mat3 response;
  response << inside - B_z + N_phi, 0, B_rho, 0, inside - N_phi, 0, B_rho, 0, B_z;
  const Vec3 outward = distance > 0 ? Vec3(p.x() / distance, p.y() / distance, 0) : Vec3::UnitX();
  Mat3 frame;
  frame << outward, Vec3::UnitZ().cross(outward), Vec3::UnitZ();
  return frame * response * frame.transpose();
}

} // namespace

void add_polarised_block(const geometry::Block& block, const Vec3& polarisation,
                         const Points& points, Points& B) {
  const Mat3& axes = block.chart.axes;
  const Vec3 J = axes.transpose() * polarisation;
  if (block.mesh) {
    const Charges charges(block.mesh->skin().mesh(), J);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vec3 p = block.chart.coordinates(points[i]);
      B[i] += axes * (charges.flux_density(p) + (block.mesh->contains(p) ? 1 : 0) * J);
    }
    return;
  }
  const Vec3 half = block.box.sizes() / 2;
  const Vec3 center = block.bounds().center();
  const bool transverse = J.head<2>().norm() > 1e-14 * J.norm();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 p = axes.transpose() * (points[i] - center);
    Mat3 response = block.chart.cylindrical
                        ? cylinder_response(block.box.max()[0], half.z(), p, transverse)
                        : cuboid_response(half, p);
    if (block.chart.cylindrical && block.box.min()[0] > 0)
      response -= cylinder_response(block.box.min()[0], half.z(), p, transverse);
    B[i] += axes * (response * J);
  }
}

} // namespace lenz::magnetics
