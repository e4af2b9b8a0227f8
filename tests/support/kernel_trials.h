#pragma once

#include "lenz/core/algebra.h"
#include "lenz/kernels/kernels.h"

#include <functional>
#include <random>

namespace lenz::test {

/// One kernel, with seeded random input.
struct KernelTrial {
  const char* name;
  std::function<Vector(const kernels::Kernels&)> run;

  /// From the scalar form, over the largest value.
  double difference(const kernels::Kernels& loops) const {
    const Vector exact = run(kernels::scalar());
    return (run(loops) - exact).cwiseAbs().maxCoeff<Eigen::PropagateNaN>() /
           exact.cwiseAbs().maxCoeff();
  }
};

/// The points lie in and around a magnet, or by 64 in the cells of a grid as Gauss points do.
inline std::vector<KernelTrial> kernel_trials(int n) {
  constexpr int side = 19;
  constexpr int n_nodes = side * side * side;
  std::mt19937 engine(1);
  const auto random = [&](int size) {
    return Vector(Vector::NullaryExpr(
        size, [&] { return std::uniform_real_distribution<double>(-1, 1)(engine); }));
  };
  kernels::Magnet magnet{{0.1, -0.2, 0.05}, {}, {0.4, 0.6, 0.3}, {0.3, -0.5, 1.1}};
  Mat3::Map(magnet.axes.data()) = Eigen::AngleAxisd(0.7, Vec3(1, 2, 3).normalized()).matrix();
  const Vector points = random(3 * n);
  const Vector nodes = random(3 * n_nodes);
  std::vector<kernels::Footprint> footprints(n, {0, side, side * side, {}});
  for (int p = 0; p < n; ++p) {
    const int cell = p / 64;
    footprints[p].corner = 3 * (cell % 6 + side * (cell / 6 % 6 + side * (cell / 36 % 6)));
    Vector::Map(footprints[p].weights.data(), 12) = random(12);
  }
  const auto filling = [](int size, const auto& fill) {
    return [=](const kernels::Kernels& loops) {
      Vector values = Vector::Zero(size);
      fill(loops, values.data());
      return values;
    };
  };
  return {
      {"cuboid", filling(3 * n, [=](const auto& loops,
                                    double* B) { loops.add_cuboid(magnet, n, points.data(), B); })},
      {"cylinder",
       filling(3 * n, [=](const auto& loops,
                          double* B) { loops.add_cylinder(magnet, n, points.data(), B); })},
      {"deposit", filling(3 * n_nodes,
                          [=](const auto& loops, double* loads) {
                            loops.deposit(footprints.data(), n, points.data(), loads, n_nodes);
                          })},
      {"collect", filling(3 * n, [=](const auto& loops, double* vectors) {
         loops.collect(footprints.data(), n, vectors, nodes.data(), n_nodes);
       })}};
}

} // namespace lenz::test
