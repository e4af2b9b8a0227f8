#include "support/cases.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

constexpr const char* cube_over_wall = R"(
[[part]]
name = "wall"
shape = "plate"
model = "rigid"
size = [100, 60, 2]
center = [0, 0, -9]
material = "copper"
[[magnet]]
name = "m"
shape = "cuboid"
size = [10, 10, 10]
grade = "N42SH"
relative_permeability = 1              # so that fields add exactly
[field]
points = [[0, 0, 9], [0, 0, -9], [3, 4, -9]]
)";

} // namespace

BOOST_AUTO_TEST_SUITE(magnet_layouts)

BOOST_AUTO_TEST_CASE(a_full_grid_of_equal_cubes_is_one_large_magnet) {
  const Run grid(cube_over_wall,
                 {"magnet.m.array={count=3, step=[10, 0, 0], rows=2, row_step=[0, 10, 0]}"});
  const Run slab(cube_over_wall, {"magnet.m.size=[30, 20, 10]"});
  BOOST_TEST(grid.model.sources.magnets.size() == 6);
  BOOST_CHECK_SMALL((grid.results.flux_density[2] - slab.results.flux_density[2]).norm(), 1e-9);
}

BOOST_AUTO_TEST_CASE(alternating_poles_cancel_between_them) {
  const Run run(
      cube_over_wall,
      {R"(magnet.m.array={count=2, step=[12, 0, 0], rows=2, row_step=[0, 12, 0], pattern="alternating"})"});
  BOOST_CHECK_SMALL(run.results.flux_density[1].norm(), 1e-12);
  BOOST_TEST(run.results.flux_density[2].norm() > 0.05);
}

BOOST_AUTO_TEST_CASE(a_halbach_row_is_strong_on_the_side_of_its_direction) {
  const Run run(cube_over_wall,
                {R"(magnet.m.array={count=9, step=[10, 0, 0], pattern="halbach"})"});
  BOOST_TEST(run.results.flux_density[0].norm() > 2 * run.results.flux_density[1].norm());
}

BOOST_AUTO_TEST_CASE(a_pair_doubles_the_field_through_the_wall_and_cancels_that_along_it) {
  std::vector<std::string> settings{"magnet.m.rotation={axis=[1, 2, 0], angle=\"15 deg\"}"};
  const Vec3 single = Run(cube_over_wall, settings).results.flux_density[2];
  settings.emplace_back("magnet.m.pair_across=wall");
  BOOST_CHECK_SMALL(
      (Run(cube_over_wall, settings).results.flux_density[2] - Vec3(0, 0, 2 * single.z())).norm(),
      1e-12);
}

BOOST_AUTO_TEST_CASE(copies_may_not_overlap) {
  BOOST_CHECK_THROW(test::read(cube_over_wall, {"magnet.m.array={count=2, step=[9, 0, 0]}"}),
                    InputError);
}

BOOST_AUTO_TEST_CASE(warmth_lowers_conductivity_and_remanence) {
  const model::Case model = test::read(
      cube_over_wall, {"temperature=70 °C", "magnet.m.temperature=248 degF",
                       "magnet.m.remanence=1.2", "magnet.m.remanence_coefficient=-0.1 %/K"});
  CHECK_NEAR(model.structure.parts[0].material.conductivity, 58e6 / (1 + 50 * 0.00393), 1e-3);
  CHECK_NEAR(model.sources.magnets[0].remanence.z(), 1.2 * 0.9, 1e-12);
  BOOST_CHECK_THROW(test::read(cube_over_wall, {"temperature=70"}), InputError);
  BOOST_CHECK_THROW(
      test::read(cube_over_wall, {"temperature=70 °C", "part.0.material={conductivity=1e7}"}),
      InputError);
}

BOOST_AUTO_TEST_CASE(a_thin_or_hot_magnet_warns_of_demagnetisation) {
  BOOST_TEST(!Run(cube_over_wall).warns("coercivity"));
  BOOST_TEST(
      Run(cube_over_wall, {"magnet.m.grade=N52", "magnet.m.size=[40, 40, 1]"}).warns("coercivity"));
  BOOST_TEST(Run(cube_over_wall, {"temperature=200 °C"}).warns("rated for"));
}

// A blow P on a mass m swings it by P / (m ω): here 0.8 mm for 0.1 N s, across a gap of 3 mm.
BOOST_AUTO_TEST_CASE(motion_that_is_not_small_against_the_gap_warns) {
  const std::string text = cube_over_wall + std::string(R"(
[[mode]]
direction = [0, 0, 1]
frequency = 20
mass = 1
damping_ratio = 0.001
[[tap]]
at = [0, 0, -9]
direction = [0, 0, 1])");
  BOOST_TEST(!Run(text).warns("gap"));
  BOOST_TEST(Run(text, {"tap.0.impulse=0.1"}).warns("moves by 0.79"));
}

BOOST_AUTO_TEST_SUITE_END()
