#include "support/cases.h"

using namespace lenz;
using test::Run;

namespace {

std::string slab(const char* name, const Vec3& size, const Vec3& center,
                 const char* model = "solid") {
  return test::plate_part(name, size, center, model, "'6061-T6'");
}

constexpr const char* clamped_root =
    "[[support]]\npart = \"a\"\ntype = \"clamped\"\nface = \"x-min\"\n";

} // namespace

BOOST_AUTO_TEST_SUITE(solid_parts)

// Lamé's modes of a free cube are pure shear, with ω = √2 π c / L. Two of them are independent.
BOOST_AUTO_TEST_CASE(a_free_cube_has_lames_modes) {
  const Run run("tolerance = 0.05\n" + slab("a", {50, 50, 50}, Vec3::Zero()) +
                "[modes]\ncount = 20");
  const double expected = std::sqrt(68.9e9 / 2.66 / 2700) / (std::sqrt(2) * 0.05);
  int matches = 0;
  for (int k = 0; k < 20; ++k)
    matches += std::abs(run.frequency(k) / expected - 1) < 0.002 ? 1 : 0;
  BOOST_TEST(run.frequency(5) == 0);
  BOOST_TEST(run.frequency(6) > 0);
  BOOST_TEST(matches >= 2);
}

BOOST_AUTO_TEST_CASE(a_thick_tube_twists_at_the_speed_of_shear) {
  const Run run(R"([[part]]
shape = "tube"
model = "solid"
inner_diameter = 20
outer_diameter = 60
length = 60
axis = [1, 2, 2]
material = "6061-T6"
[[support]]
type = "clamped"
face = "start"
[modes]
count = 3)");
  CHECK_NEAR(run.frequency(2), std::sqrt(68.9e9 / 2.66 / 2700) / (4 * 0.06), 0.002);
}

BOOST_AUTO_TEST_CASE(a_damped_cantilever_is_the_same_as_a_solid_and_as_a_shell) {
  const std::string text = slab("a", {167, 101, 6.35}, Vec3::Zero()) + clamped_root + R"([[magnet]]
shape = "cylinder"
diameter = 30
length = 15
center = [60, 20, 12]
remanence = 1.3
[modes]
count = 3)";
  const Run solid(text);
  const Run shell(text, {"part.a.model=shell"});
  check_same_modes(solid, shell, 0.02);
  for (int k = 0; k < 3; ++k)
    CHECK_NEAR(solid.damping()(k, k), shell.damping()(k, k), 0.02);
}

BOOST_AUTO_TEST_CASE(a_plate_that_is_split_and_joined_again_is_the_same) {
  const std::string rest = std::string(clamped_root) + "[modes]\ncount = 3\n";
  const Run whole(slab("a", {120, 40, 4}, Vec3::Zero()) + rest);
  const std::string joined = rest + "[[joint]]\nparts = [\"a\", \"b\"]";
  check_same_modes(
      Run(slab("a", {50, 40, 4}, {-35, 0, 0}) + slab("b", {70, 40, 4}, {25, 0, 0}) + joined), whole,
      0.005);
  check_same_modes(Run(slab("a", {50, 40, 4}, {-35, 0, 0}) +
                       slab("b", {70, 40, 4}, {25, 0, 0}, "shell") + joined),
                   whole, 0.01);
  check_same_modes(Run(slab("a", {120, 40, 3}, {0, 0, -0.5}) +
                       slab("b", {120, 40, 1}, {0, 0, 1.5}) + joined +
                       "\n[[support]]\npart = \"b\"\ntype = \"clamped\"\nface = \"x-min\""),
                   whole, 0.005);
}

BOOST_AUTO_TEST_CASE(pins_bolts_masses_and_gravity_act_on_a_solid_as_on_a_shell) {
  const std::string text =
      "tolerance = 0.02\n" + slab("a", {120, 40, 2}, Vec3::Zero()) + R"([[support]]
type = "pinned"
face = "x-min"
[[support]]
type = "bolted"
circle = { center = [30, 0, 0], diameter = 10 }
bolt = { diameter = 5, length = 30 }
[[mass]]
at = [-20, 5, 6]
mass = 0.002
[modes]
count = 3
[static]
gravity = [0, 0, -10]
points = [[-20, 20, 1]])";
  const Run solid(text);
  const Run shell(text, {"part.a.model=shell"});
  check_same_modes(solid, shell, 0.02);
  CHECK_NEAR(solid.results.static_deflections[0].z(), shell.results.static_deflections[0].z(),
             0.02);
}

BOOST_AUTO_TEST_SUITE_END()
