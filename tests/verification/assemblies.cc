#include "support/cases.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

constexpr double E = 7e10;
constexpr double rho = 2700;

std::string plate(const char* name, const Vec3& size, const Vec3& center = Vec3::Zero(),
                  const char* model = "shell") {
  return test::plate_part(
      name, size, center, model,
      fmt::format("{{ youngs_modulus = {}, poisson_ratio = 0, density = {} }}", E, rho));
}

std::string support(const char* part, const char* type, const std::string& rest) {
  return fmt::format("[[support]]\npart = \"{}\"\ntype = \"{}\"\n{}\n", part, type, rest);
}

std::string clamp(const char* part) {
  return support(part, "clamped", "face = \"x-min\"");
}

std::string force(const Vec3& at, const Vec3& vector) {
  return fmt::format("[[static.force]]\nat = {}\nforce = {}\n", test::toml(at), test::toml(vector));
}

/// The first frequency [Hz] of an Euler–Bernoulli cantilever whose section has this I / A.
double cantilever_frequency(double length, double gyration_squared) {
  return square(1.875104 / length) * std::sqrt(E / rho * gyration_squared) / (2 * pi);
}

/// I / A [m²] for bending along z, of rectangles {width, height, height of the middle} in mm.
double gyration_squared(const Points& rectangles) {
  Vec3 sums = Vec3::Zero();
  for (const Vec3& r : rectangles)
    sums += r[0] * r[1] * Vec3(1, r[2], square(r[2]) + square(r[1]) / 12);
  return 1e-6 * (sums[2] / sums[0] - square(sums[1] / sums[0]));
}

constexpr const char* few_modes = "[modes]\ncount = 2\n";

} // namespace

BOOST_AUTO_TEST_SUITE(assemblies)

BOOST_AUTO_TEST_CASE(slender_t_and_channel_sections_bend_as_beams) {
  const std::string web = plate("web", {1500, 40, 2}) + clamp("web") + few_modes;
  const Run tee(web + plate("a", {1500, 2, 15}, {0, 0, -8.5}) + clamp("a") +
                "[[joint]]\nparts = [\"web\", \"a\"]");
  CHECK_NEAR(tee.frequency(0),
             cantilever_frequency(1.5, gyration_squared({{40, 2, 0}, {2, 15, -8.5}})), 0.005);

  const Run channel(web + plate("a", {1500, 2, 15}, {0, 19, -8.5}) + clamp("a") +
                    plate("b", {1500, 2, 15}, {0, -19, -8.5}) + clamp("b") +
                    "[[joint]]\nparts = [\"web\", \"a\", \"b\"]");
  CHECK_NEAR(channel.frequency(0),
             cantilever_frequency(1.5, gyration_squared({{40, 2, 0}, {4, 15, -8.5}})), 0.005);
}

BOOST_AUTO_TEST_CASE(plates_bonded_face_to_face_or_end_to_end_act_as_one) {
  const std::string joint = std::string(few_modes) + "[[joint]]\nparts = [\"a\", \"b\"]\n";
  const double expected = cantilever_frequency(0.3, 9e-6 / 12);
  const Run lap(plate("a", {300, 30, 1}, {0, 0, 1}) + plate("b", {300, 30, 2}, {0, 0, -0.5}) +
                clamp("a") + clamp("b") + joint);
  CHECK_NEAR(lap.frequency(0), expected, 0.002);
  const Run butt(plate("a", {100, 30, 3}, {50, 0, 0}) + plate("b", {200, 30, 3}, {200, 0, 0}) +
                 clamp("a") + joint);
  CHECK_NEAR(butt.frequency(0), expected, 0.002);
}

BOOST_AUTO_TEST_CASE(an_l_bracket_deflects_as_a_frame) {
  const Run run(
      plate("a", {200, 20, 1}, {100, 0, 0}) + plate("b", {1, 20, 100}, {199.5, 0, -50.5}) +
      "[[joint]]\nparts = [\"a\", \"b\"]\n" + clamp("a") + force({199.5, 0, -100.5}, {1, 0, 0}));
  const double EI = E * 0.02 * 1e-9 / 12;
  CHECK_NEAR(run.results.static_deflections[0].x(), (1e-3 / 3 + square(0.1005) * 0.1995) / EI,
             0.005);
}

BOOST_AUTO_TEST_CASE(a_free_assembly_has_six_rigid_modes_however_thin_and_turned) {
  const std::string turn = "rotation = { axis = [1, 2, 3], angle = \"1 rad\" }\n";
  const Vec3 center = Eigen::AngleAxisd(1, Vec3(1, 2, 3).normalized()) * Vec3(0, 0, -100.25);
  const std::string rest = "[[joint]]\nparts = [\"a\", \"b\"]\n[modes]\ncount = 8\n";
  const Run turned(plate("a", {1000, 400, 0.5}) + turn + plate("b", {1000, 0.5, 200}, center) +
                   turn + rest);
  const Run plain(plate("a", {1000, 400, 0.5}) + plate("b", {1000, 0.5, 200}, {0, 0, -100.25}) +
                  rest);
  BOOST_TEST(turned.frequency(5) == 0);
  CHECK_NEAR(turned.frequency(6), plain.frequency(6), 1e-3);
}

BOOST_AUTO_TEST_CASE(a_pinned_strip_is_a_simply_supported_beam) {
  const Run run(plate("a", {400, 20, 2}) + support("a", "pinned", "face = \"x-min\"") +
                support("a", "pinned", "face = \"x-max\"") + few_modes);
  CHECK_NEAR(run.frequency(0), square(pi / 0.4) * std::sqrt(E / rho * 4e-6 / 12) / (2 * pi), 1e-3);
}

// A tip mass equal to the beam's own has βL = 1.24792.
BOOST_AUTO_TEST_CASE(a_tip_mass_lowers_a_cantilever_as_beam_theory_says) {
  const std::string strip = plate("a", {400, 20, 2}) + clamp("a") + few_modes;
  const double expected = cantilever_frequency(0.4, 4e-6 / 12) * square(1.24792 / 1.875104);
  const double mass = rho * 0.4 * 0.02 * 0.002;
  CHECK_NEAR(Run(strip + fmt::format("[[mass]]\nat = [200, 0, 0]\nmass = {}", mass)).frequency(0),
             expected, 1e-3);
  const Run block(strip + plate("b", {0.2, 20, 2}, {200.1, 0, 0}, "rigid") +
                      "[[joint]]\nparts = [\"a\", \"b\"]",
                  {fmt::format("part.b.material.density={}", rho * 2000)});
  CHECK_NEAR(block.frequency(0), expected, 2e-3);
}

BOOST_AUTO_TEST_CASE(springs_add_their_flexibility_to_a_cantilever) {
  const Run run(plate("a", {200, 20, 2}) + force({100, 0, 0}, {0, 0, 1}) +
                support("a", "spring",
                        "face = \"x-min\"\nstiffness = [1e6, 1e6, 500]\n"
                        "rotational_stiffness = [50, 20, 50]"));
  const double EI = E * 0.02 * 8e-9 / 12;
  CHECK_NEAR(run.results.static_deflections[0].z(), 0.008 / (3 * EI) + 1.0 / 500 + 0.04 / 20, 2e-3);
}

// A stiff plate keeps the heads level, so each bolt sways as a guided beam.
BOOST_AUTO_TEST_CASE(a_stiff_plate_sways_on_its_bolts_at_12_EI_over_L_cubed) {
  for (const char* model : {"shell", "rigid"}) {
    std::string text = plate("a", {200, 200, 20}, Vec3::Zero(), model) + few_modes;
    for (const Vec3& center :
         {Vec3(80, 80, 0), Vec3(80, -80, 0), Vec3(-80, 80, 0), Vec3(-80, -80, 0)})
      text += support("a", "bolted",
                      "circle = { diameter = 20, center = " + test::toml(center) +
                          " }\nbolt = { diameter = 3, length = 100, material = "
                          "{ youngs_modulus = 2e11, poisson_ratio = 0.3 } }");
    const double stiffness = 4 * 12 * 2e11 * pi * std::pow(0.003, 4) / 64 / 1e-3;
    CHECK_NEAR(2 * pi * Run(text).frequency(0), std::sqrt(stiffness / (rho * 0.2 * 0.2 * 0.02)),
               0.005);
  }
}

BOOST_AUTO_TEST_CASE(a_pinned_circle_leaves_three_rotations_free) {
  const Run run(plate("a", {100, 80, 2}) + "[modes]\ncount = 4\n" +
                support("a", "pinned", "circle = { center = [10, 5, 0], diameter = 10 }"));
  BOOST_TEST(run.frequency(2) == 0);
  BOOST_TEST(run.frequency(3) > 100);
}

// The second circle changes nothing but leaves no room to bend the grid around the first.
BOOST_AUTO_TEST_CASE(a_staircase_circle_agrees_with_a_fitted_one) {
  const std::string text =
      plate("a", {100, 80, 2}) + few_modes +
      support("a", "clamped", "circle = { center = [10, 5, 0], diameter = 16 }");
  const Run crowded(text +
                    support("a", "clamped", "circle = { center = [10, 5, 0], diameter = 15.9 }"));
  CHECK_NEAR(crowded.frequency(0), Run(text).frequency(0), 0.03);
}

BOOST_AUTO_TEST_CASE(a_hinged_rigid_flap_has_one_mode) {
  const Run run(plate("a", {100, 50, 2}, Vec3::Zero(), "rigid") +
                support("a", "pinned", "face = \"x-min\"") +
                support("a", "spring", "point = [50, 0, 0]\nstiffness = [0, 0, 1000]") + "[modes]");
  BOOST_TEST(run.vibration().system.size() == 1);
  CHECK_NEAR(2 * pi * run.frequency(0), std::sqrt(3 * 1000 / (rho * 1e-5)), 1e-3);
}

// The first mode alone misses a tenth of a cantilever's flexibility at mid-span.
BOOST_AUTO_TEST_CASE(residual_modes_restore_the_static_flexibility) {
  const Run run(plate("a", {400, 20, 2}) + clamp("a") +
                "[modes]\ncount = 1\n[[frf]]\nat = [0, 0, 0]\ndirection = [0, 0, 1]");
  CHECK_NEAR(run.results.responses[0].frfs[0].static_compliance, 0.008 / (3 * E * 0.02 * 8e-9 / 12),
             1e-3);
}

// Under a heavy tip mass, the half at the clamp holds 7/8 of the strain energy.
BOOST_AUTO_TEST_CASE(damping_ratios_are_weighted_by_strain_energy) {
  const Run run(plate("a", {100, 20, 2}, {50, 0, 0}) + "damping_ratio = 0.04\n" +
                plate("b", {100, 20, 2}, {150, 0, 0}) + clamp("a") + few_modes +
                "[[joint]]\nparts = [\"a\", \"b\"]\n[[mass]]\nat = [200, 0, 0]\nmass = 100");
  CHECK_NEAR(run.vibration().system.damping_ratios[0], 0.04 * 7 / 8, 1e-3);
}

BOOST_AUTO_TEST_SUITE_END()
