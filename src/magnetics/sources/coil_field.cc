// The Biot–Savart integral: in closed form along the coil's axis, and by Gauss's rule over patches
// of the winding's end face, which are halved for the points that lie close to them.

#include "lenz/magnetics/sources/coil_field.h"

#include "lenz/core/quadrature.h"

#include <numeric>

namespace lenz::magnetics {
namespace {

/// A strip of current that spans the winding's height.
struct Strip {
  Vec3 middle;
  Vec3 current; ///< μ0 J dA / 4π
};

class WindingIntegral {
public:
  WindingIntegral(const geometry::Block& block, double density, Quantity quantity,
                  const Points& points, Points& values)
      : block_(block), axis_(block.chart.axes.col(2)), half_height_(block.box.sizes()[2] / 2),
        finest_(block.box.sizes()[0] / 64), density_(density), quantity_(quantity), points_(points),
        values_(values) {}

  void add(const geometry::Box& patch, const std::vector<int>& targets) {
    const Eigen::Vector2d sides =
        patch.sizes().cwiseProduct(block_.chart.metric(patch.max())).head<2>();
    const bool bent = block_.chart.cylindrical && patch.sizes()[1] > 0.51 * pi;
    const Vec3 middle = block_.chart.position(patch.center());
    const std::vector<Strip> strips = strips_of(patch);
    std::vector<int> near;
    for (const int p : targets) {
      const Vec3 offset = points_[p] - middle;
      const double height = offset.dot(axis_);
      const double squared_distance = offset.squaredNorm() - square(height) +
                                      square(std::max(0.0, std::abs(height) - half_height_));
      if (bent || (squared_distance < sides.squaredNorm() && sides.maxCoeff() > finest_))
        near.push_back(p);
      else
        for (const Strip& strip : strips)
          values_[p] += effect(strip, points_[p] - strip.middle);
    }
    if (near.empty())
      return;
    const int longer = bent || sides[1] > sides[0] ? 1 : 0;
    for (const geometry::Box& half : geometry::halves(patch, longer))
      add(half, near);
  }

private:
  std::vector<Strip> strips_of(const geometry::Box& patch) const {
    static const Quadrature rule = gauss_rule(3);
    std::vector<Strip> strips;
    for (int k = 0; k < 9; ++k) {
      const Vec3 unit(rule.points[k % 3], rule.points[k / 3], 0.5);
      const Vec3 at = patch.min() + unit.cwiseProduct(patch.sizes());
      const double area = rule.weights[k % 3] * rule.weights[k / 3] *
                          patch.sizes().head<2>().prod() * block_.chart.metric(at)[1];
      strips.push_back({block_.chart.position(at),
                        mu0 / (4 * pi) * density_ * area * block_.chart.directions(at).col(1)});
    }
    return strips;
  }

  Vec3 effect(const Strip& strip, const Vec3& offset) const {
    const double height = offset.dot(axis_);
    const Vec3 across = offset - height * axis_;
    const double far = std::abs(height) + half_height_;
    const double near = std::abs(height) - half_height_;
    const double rho2 = std::max(across.squaredNorm(), near < 0 ? square(finest_ / 8) : 1e-60);
    const double R_far = std::sqrt(rho2 + square(far));
    const double R_near = std::sqrt(rho2 + square(near));
    if (quantity_ == Quantity::vector_potential)
      return std::log((far + R_far) / (near > 0 ? near + R_near : rho2 / (R_near - near))) *
             strip.current;
    const double sideways =
        near > 0 ? (square(far) - square(near)) / (R_far * R_near * (far * R_near + near * R_far))
                 : (far / R_far - near / R_near) / rho2;
    return strip.current.cross(sideways * across +
                               std::copysign(1 / R_near - 1 / R_far, height) * axis_);
  }

  const geometry::Block& block_;
  Vec3 axis_;
  double half_height_;
  double finest_;
  double density_;
  Quantity quantity_;
  const Points& points_;
  Points& values_;
};

} // namespace

void add_coil(const model::Coil& coil, double strength, Quantity quantity, const Points& points,
              Points& values) {
  if (strength == 0)
    return;
  std::vector<int> all(points.size());
  std::iota(all.begin(), all.end(), 0);
  for (const geometry::Block& block : coil.winding)
    WindingIntegral(block, strength * coil.current_density, quantity, points, values)
        .add(block.box, all);
  const Vec3 B = strength * coil.uniform_field;
  for (const int p : all)
    values[p] += quantity == Quantity::flux_density ? B : Vec3(B.cross(points[p]) / 2);
}

} // namespace lenz::magnetics
