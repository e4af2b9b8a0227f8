#include "lenz/core/quadrature.h"
#include "lenz/magnetics/sources/closed_form.h"
#include "support/cases.h"

using namespace lenz;
using geometry::Block;

namespace {

Vec3 field(const Block& block, const Vec3& J, const Vec3& point) {
  Points B{Vec3::Zero()};
  magnetics::polarised_block(block, J).add({point}, B);
  return B[0];
}

Vec3 dipole_field(const Vec3& moment, const Vec3& r) {
  return (3 * r * r.dot(moment) / r.squaredNorm() - moment) / (4 * pi * std::pow(r.norm(), 3));
}

std::vector<Block> random_shapes(test::Random& random) {
  std::vector<Block> shapes;
  for (int kind = 0; kind < 3; ++kind) {
    const Vec3 center = random.vector();
    const Mat3 axes = random.rotation();
    const Vec3 size = random.vector(1, 2);
    shapes.push_back(kind == 0
                         ? geometry::cuboid(center, axes, size)
                         : geometry::annulus(center, axes, 0.6 * (kind - 1), size[0], size[1]));
  }
  return shapes;
}

} // namespace

BOOST_AUTO_TEST_SUITE(magnet_fields)

BOOST_AUTO_TEST_CASE(closed_forms_equal_a_sum_of_dipoles) {
  test::Random random(3);
  const Quadrature rule = gauss_rule(36);
  for (int trial = 0; trial < 4; ++trial)
    for (const Block& block : random_shapes(random)) {
      const Vec3 J = random.vector();
      // The first trial lies on the axis, which has a formula of its own.
      const Vec3 way = trial == 0 ? Vec3(block.chart.axes.col(2)) : random.vector().normalized();
      const Vec3 point = block.chart.origin + 2.5 * way;
      Vec3 sum = Vec3::Zero();
      for (int q = 0; q < 36 * 36 * 36; ++q) {
        const std::array<int, 3> index{q % 36, q / 36 % 36, q / 36 / 36};
        const Vec3 at = block.box.min() + Vec3(rule.points(index)).cwiseProduct(block.box.sizes());
        sum += rule.weights(index).prod() * block.box.volume() * block.chart.metric(at).prod() *
               dipole_field(J, point - block.chart.position(at));
      }
      BOOST_CHECK_SMALL((field(block, J, point) - sum).norm() / sum.norm(), 1e-7);
    }
}

BOOST_AUTO_TEST_CASE(distant_magnet_looks_like_a_dipole) {
  test::Random random(4);
  for (const Block& block : random_shapes(random)) {
    const Vec3 J = random.vector();
    const Vec3 r = 200 * random.vector().normalized();
    const Vec3 dipole = dipole_field(block.volume() * J, r);
    BOOST_CHECK_SMALL((field(block, J, block.chart.origin + r) - dipole).norm() / dipole.norm(),
                      1e-4);
  }
}

BOOST_AUTO_TEST_CASE(the_field_has_no_divergence_and_no_curl_inside_or_out) {
  test::Random random(5);
  for (int trial = 0; trial < 50; ++trial)
    for (const Block& block : random_shapes(random)) {
      const Vec3 J = random.vector();
      const Vec3 point = block.chart.origin + random.vector();
      if (std::abs(block.signed_distance(point)) < 0.02)
        continue;
      Mat3 slope;
      for (int d = 0; d < 3; ++d)
        slope.col(d) = (field(block, J, point + 1e-4 * Vec3::Unit(d)) -
                        field(block, J, point - 1e-4 * Vec3::Unit(d))) /
                       2e-4;
      BOOST_CHECK_SMALL(slope.trace(), 1e-3 * slope.norm());
      BOOST_CHECK_SMALL((slope - slope.transpose()).norm(), 1e-3 * slope.norm());
    }
}

BOOST_AUTO_TEST_CASE(normal_B_and_tangential_H_pass_through_every_face) {
  test::Random random(6);
  for (const Block& block : random_shapes(random))
    for (int d = 0; d < 3; d += block.chart.cylindrical ? 2 : 1) {
      const Vec3 J = random.vector();
      Vec3 at = block.box.min() + random.vector(0.2, 0.8).cwiseProduct(block.box.sizes());
      at[d] = block.box.max()[d];
      const Vec3 n = block.chart.directions(at).col(d);
      const Vec3 point = block.chart.position(at);
      const Vec3 jump = field(block, J, point - 1e-7 * n) - field(block, J, point + 1e-7 * n);
      BOOST_CHECK_SMALL((jump - (J - n * n.dot(J))).norm(), 1e-5);
    }
}

BOOST_AUTO_TEST_CASE(edges_and_corners_give_finite_values) {
  for (const Block& block : {geometry::cuboid(Vec3::Zero(), Mat3::Identity(), {2, 2, 2}),
                             geometry::annulus(Vec3::Zero(), Mat3::Identity(), 1, 2, 2)})
    for (const Vec3& point :
         {Vec3(1, 1, 1), Vec3(1, 0, 1), Vec3(1, 1, 5), Vec3(0.5, 0, -1), Vec3(0, 0, 1)})
      BOOST_TEST(field(block, {1, 1, 1}, point).allFinite());
}

BOOST_AUTO_TEST_CASE(many_magnets_sum_as_one_by_one_in_a_fraction_of_the_work) {
  test::Random random(7);
  for (const Vec3& size : {Vec3(400, 6, 1), Vec3(60, 60, 0), Vec3(300, 0, 0)}) {
    const Mat3 axes = size[1] == 6 ? random.rotation() : Mat3::Identity();
    const auto place = [&] { return Vec3(axes * random.vector(0, 1).cwiseProduct(size)); };
    Points points(40000);
    std::vector<int> groups;
    for (Vec3& point : points) {
      point = place();
      groups.push_back(static_cast<int>(axes.col(0).dot(point) / 5));
    }
    std::vector<magnetics::FieldTerm> terms;
    Points expected(points.size(), Vec3::Zero());
    double n_evaluations = 0;
    for (int m = 0; m < 100; ++m) {
      const Vec3 center = place() + 2 * axes.col(2);
      const magnetics::FieldTerm term = magnetics::polarised_block(
          geometry::cuboid(center, random.rotation(), random.vector(1, 2)), random.vector());
      const int group = m % 10 == 0 ? m / 10 : 1000;
      const auto counted = [&n_evaluations, term](const Points& at, Points& values) {
        n_evaluations += count(at);
        term.add(at, values);
      };
      terms.push_back({term.bounds, counted, {group}});
      Points own(points.size(), Vec3::Zero());
      term.add(points, own);
      for (int p = 0; p < count(points); ++p)
        expected[p] += (groups[p] != group ? 1 : 0) * own[p];
    }
    Points B(points.size(), Vec3::Zero());
    magnetics::add_terms(terms, points, B, groups);
    BOOST_CHECK_SMALL((flattened(B) - flattened(expected)).lpNorm<Eigen::Infinity>() /
                          flattened(expected).lpNorm<Eigen::Infinity>(),
                      1e-6);
    BOOST_TEST(n_evaluations < 0.3 * count(points) * count(terms));
  }
}

BOOST_AUTO_TEST_SUITE_END()
