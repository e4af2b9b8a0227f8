#include "support/cases.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

std::string face_support(const char* type, const char* face, const char* more = "") {
  return fmt::format("[[support]]\ntype = \"{}\"\nface = \"{}\"\n{}\n", type, face, more);
}

constexpr const char* nafems_plate = R"(
[[part]]
shape = "plate"
size = ["10 m", "10 m", "0.05 m"]
material = { youngs_modulus = 2e11, poisson_ratio = 0.3, density = 8000 }
)";

std::string diaphragms() {
  return face_support("pinned", "start", R"(hold = ["x", "y"])") +
         face_support("pinned", "end", R"(hold = ["x", "y"])");
}

} // namespace

BOOST_AUTO_TEST_SUITE(shell_benchmarks)

BOOST_AUTO_TEST_CASE(nafems_fv16_cantilevered_plate) {
  const Run run(nafems_plate + face_support("clamped", "x-min") + "[modes]\ncount = 6");
  const std::array<double, 6> published{0.421, 1.029, 2.582, 3.306, 3.753, 6.555};
  for (int k = 0; k < 6; ++k)
    CHECK_NEAR(run.frequency(k), published[k], 0.02);
}

BOOST_AUTO_TEST_CASE(nafems_fv12_free_plate) {
  const Run run(nafems_plate + std::string("[modes]\ncount = 14"));
  const std::array<double, 8> published{1.622, 2.360, 2.922, 4.190, 4.190, 7.356, 7.356, 7.668};
  for (int k = 0; k < 6; ++k)
    BOOST_TEST(run.frequency(k) == 0);
  for (int k = 0; k < 8; ++k)
    CHECK_NEAR(run.frequency(6 + k), published[k], 0.02);
}

// The crown lies along +x, so the weight of 90 per area acts along −x.
BOOST_AUTO_TEST_CASE(scordelis_lo_roof) {
  const Vec3 edge = 25'000 * Vec3(std::cos(40 * pi / 180), std::sin(40 * pi / 180), 0);
  const Run run(R"(
[[part]]
shape = "tube"
inner_diameter = "49.75 m"
outer_diameter = "50.25 m"
length = "50 m"
arc = "80 deg"
material = { youngs_modulus = 4.32e8, poisson_ratio = 0, density = 360 }
)" + diaphragms() +
                "[static]\ngravity = [-1, 0, 0]\npoints = [" + test::toml(edge) + "]");
  CHECK_NEAR(run.results.static_deflections[0].x(), -0.3024, 0.02);
}

BOOST_AUTO_TEST_CASE(pinched_cylinder) {
  const Run run(R"(
[[part]]
shape = "tube"
inner_diameter = "597 m"
outer_diameter = "603 m"
length = "600 m"
material = { youngs_modulus = 3e6, poisson_ratio = 0.3, density = 1 }
[[static.force]]
at = [0, "300 m", 0]
force = [0, -1, 0]
[[static.force]]
at = [0, "-300 m", 0]
force = [0, 1, 0]
)" + diaphragms());
  CHECK_NEAR(run.results.static_deflections[0].y(), -1.82488e-5, 0.02);
}

// ω a² √(ρt/D) of a clamped square plate is 35.985 in Kirchhoff's theory. At t/a = 0.1 Mindlin's
// gives 32.524 (Liew, Xiang and Kitipornchai, 1993). The first, coarse mesh must do for all.
BOOST_AUTO_TEST_CASE(the_shell_does_not_lock_from_a_tenth_to_a_two_thousandth) {
  for (const auto& [slenderness, expected] :
       {std::pair{10, 32.524}, std::pair{200, 35.985}, std::pair{2000, 35.985}}) {
    const double t = 10.0 / slenderness;
    std::string text = nafems_plate + std::string("[modes]\n");
    for (const char* face : {"x-min", "x-max", "y-min", "y-max"})
      text += face_support("clamped", face);
    const model::Case model = test::read(text, {fmt::format("part.0.size.2={}", 1000 * t)});
    const double omega = structure::frequencies_on_mesh(model.structure, 1, 1, Communicator())[0];
    CHECK_NEAR(omega * 100 * std::sqrt(8000 * 12 * (1 - 0.09) / (2e11 * t * t)), expected, 0.005);
  }
}

// With ν = 0 a long free tube ovalises as a ring does, without stretching.
BOOST_AUTO_TEST_CASE(a_very_thin_tube_does_not_lock_in_membrane_strain) {
  const Run run(R"(
[[part]]
shape = "tube"
inner_diameter = 1999
outer_diameter = 2001
length = 1000
material = { youngs_modulus = 2e11, poisson_ratio = 0, density = 8000 }
[modes]
count = 8)");
  BOOST_TEST(run.frequency(5) == 0);
  CHECK_NEAR(2 * pi * run.frequency(6), std::sqrt(36.0 / 5 * 2e11 * 1e-6 / (12 * 8000)), 0.005);
}

BOOST_AUTO_TEST_CASE(frequencies_converge_at_fourth_order_as_quadratic_elements_should) {
  const model::Case model =
      test::read(nafems_plate + face_support("clamped", "x-min") + "[modes]",
                 {"part.0.material.poisson_ratio=0", "part.0.size=[10000, 2000, 100]"});
  std::vector<double> omega;
  for (const double density : {1, 2, 4})
    omega.push_back(structure::frequencies_on_mesh(model.structure, 2, density, Communicator())[1]);
  CHECK_NEAR(std::log2((omega[0] - omega[1]) / (omega[1] - omega[2])), 4, 0.1);
}

BOOST_AUTO_TEST_SUITE_END()
