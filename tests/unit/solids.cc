#include "lenz/geometry/clearance.h"
#include "lenz/mesh/block_grid.h"
#include "support/cases.h"

using namespace lenz;
using namespace lenz::geometry;

BOOST_AUTO_TEST_SUITE(solids)

BOOST_AUTO_TEST_CASE(clearance_is_that_of_the_lowest_corner_or_rim) {
  test::Random random(1);
  const Block floor = cuboid({0, 0, -2}, Mat3::Identity(), {40, 40, 4});
  for (int trial = 0; trial < 40; ++trial) {
    const Mat3 axes = random.rotation();
    const Vec3 size = random.vector(0.5, 2);
    Block block = trial % 2 == 0 ? cuboid(Vec3::Zero(), axes, size)
                                 : annulus(Vec3::Zero(), axes, 0.2, size[0], size[1]);
    const double gap = random.between(-0.05, 0.05);
    block.chart.origin.z() = gap - block.bounds().min().z();
    BOOST_CHECK_SMALL(clearance(block, floor) - gap, 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(solids_that_touch_do_not_overlap) {
  const Mat3 axes = test::Random(2).rotation();
  const Block tube = annulus(Vec3::Zero(), axes, 21, 25, 300);
  BOOST_TEST(overlap(tube, annulus(Vec3::Zero(), axes, 0, 21, 80)) == 0);
  CHECK_NEAR(overlap(tube, annulus(Vec3::Zero(), axes, 0, 21.6, 80)), 0.3, 1e-6);
  CHECK_NEAR(overlap(tube, tube), 1, 1e-6); // the middle of the wall
}

BOOST_AUTO_TEST_CASE(a_foil_through_a_magnet_is_an_overlap) {
  BOOST_TEST(overlap(cuboid({31, 17, 0.3}, Mat3::Identity(), {2, 2, 2}),
                     cuboid(Vec3::Zero(), Mat3::Identity(), {500, 500, 0.05})) > 0);
}

BOOST_AUTO_TEST_CASE(a_tube_has_its_textbook_inertia) {
  const Moments tube = moments(annulus(Vec3::Zero(), Mat3::Identity(), 2, 4, 5), Vec3::Zero());
  CHECK_NEAR(tube.volume, 15 * pi, 1e-12);
  CHECK_NEAR(tube.inertia(2, 2), tube.volume * 2.5, 1e-12);
  CHECK_NEAR(tube.inertia(0, 0), tube.volume * (3 * 5 + 25) / 12, 1e-10);
}

BOOST_AUTO_TEST_CASE(the_cells_of_a_grid_fill_its_blocks_once) {
  const Block top = cuboid(Vec3::Zero(), Mat3::Identity(), {4, 4, 1});
  const Block tab{top.chart, Box(Vec3(-1, 0, -3), Vec3(2, 1, -0.5))};
  const mesh::BlockGrid grid({top, tab}, {{{-2, -1, 0.5, 2}, {-2, 0, 1, 2}, {-3, -2, -0.5, 0.5}}});
  const CellMesh cells = grid.cells();
  CHECK_NEAR(cells.measure(), top.volume() + tab.volume(), 1e-14);
  // The tab's top is no part of the boundary, nor is the face that it covers.
  CHECK_NEAR(cells.with(boundary_facets(cells)).measure(), 48 + 26 - 2 * 3, 1e-14);
}

BOOST_AUTO_TEST_SUITE_END()
