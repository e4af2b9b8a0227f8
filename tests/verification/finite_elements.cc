#include "heat_conduction.h"
#include "lenz/geometry/refinement.h"
#include "lenz/mesh/block_grid.h"
#include "support/cases.h"

#include <numeric>

// CTest runs this suite on three ranks too.
using namespace lenz;
using lenz::test::Random;

namespace {

/// The unit cube in n³ hexahedra, or in tetrahedra whose nodes are in no particular order.
geometry::CellMesh unit_cube(int n, bool tetrahedra) {
  const Vector ticks = Vector::LinSpaced(n + 1, 0, 1);
  const mesh::Lines lines(ticks.begin(), ticks.end());
  const geometry::Block cube{{}, geometry::Box(Vec3::Zero(), Vec3::Ones())};
  geometry::CellMesh cells = mesh::BlockGrid({cube}, {lines, lines, lines}).cells();
  if (!tetrahedra)
    return cells;
  std::shuffle(cells.cells.begin(), cells.cells.end(), std::mt19937(n));
  cells.compact();
  return geometry::simplices(cells);
}

/// That of ∇T in the heated cube of docs/weak-forms.md.
double heat_flux_error(const fem::Mesh& cube, int degree) {
  const auto sines = [](const Vec3& x) -> Eigen::Array3d { return (pi * x).array().sin(); };
  const thermal::HeatProblem problem{
      170, [&](const Vec3& x) { return 3 * square(pi) * 170 * sines(x).prod(); },
      [&](const Vec3& x) { return sines(x).minCoeff() < 1e-9; }};
  const fem::Space space(cube, degree);
  const auto at =
      std::make_shared<fem::QuadraturePoints>(cube.quadrature(fem::gauss(cube.kind(), 4)));
  const Vector found = fem::Gradient(space, at) * thermal::temperature_rise(problem, cube, space);
  double sum = 0;
  for (int q = 0; q < count(at->points); ++q) {
    const Vec3& x = at->points[q];
    const Vec3 exact = pi * sines(x).prod() / (pi * x).array().tan();
    sum += at->volumes[q] * (found.segment<3>(3 * q) - exact).squaredNorm();
  }
  return std::sqrt(cube.comm().sum(sum));
}

} // namespace

BOOST_AUTO_TEST_SUITE(finite_elements)

BOOST_AUTO_TEST_CASE(the_worked_weak_form_converges_at_the_rate_of_its_degree) {
  for (const bool tetrahedra : {false, true}) {
    const geometry::CellMesh coarse = unit_cube(3, tetrahedra);
    const fem::Mesh first(coarse, Communicator());
    const fem::Mesh second(coarse, Communicator(), 1);
    // Three cells to a half wave are not yet asymptotic.
    for (const int degree : {1, 2, 3})
      BOOST_CHECK_SMALL(
          std::log2(heat_flux_error(first, degree) / heat_flux_error(second, degree)) - degree,
          0.25);
  }
}

BOOST_AUTO_TEST_CASE(multigrid_finds_what_a_factorisation_does) {
  for (const bool tetrahedra : {false, true}) {
    const fem::Mesh cube(unit_cube(4, tetrahedra), Communicator());
    const double factorised = heat_flux_error(cube, 3);
    limits::set_memory_per_rank(1);
    const double iterated = heat_flux_error(cube, 3);
    limits::set_memory_per_rank(std::nullopt);
    CHECK_NEAR(iterated, factorised, 1e-6);
  }
}

BOOST_AUTO_TEST_CASE(ranks_that_refine_by_themselves_agree_on_every_node) {
  const fem::Mesh cube(unit_cube(2, true), Communicator(), 2);
  BOOST_TEST(Communicator().sum(cube.n_owned()) == 6 * 8 * 64);
  // However the cube is split, the nodes are those of a lattice.
  for (const int degree : {1, 2})
    BOOST_TEST(fem::Space(cube, degree).layout().n_nodes == std::pow(8 * degree + 1, 3));
  CHECK_NEAR(Communicator().sum(cube.owned().measure()), 1, 1e-12);
}

BOOST_AUTO_TEST_CASE(the_cells_of_a_ring_close_and_follow_its_circle) {
  const geometry::Block ring = geometry::annulus({1, 2, 3}, Random(1).rotation(), 2, 4, 5);
  const Vector angles = Vector::LinSpaced(9, -pi, pi);
  const mesh::BlockGrid grid({ring}, {{{1, 2}, {angles.begin(), angles.end()}, {-2.5, 0, 2.5}}});
  const fem::Mesh cells(grid.cells(), Communicator(), 0, ring.chart);
  BOOST_TEST(fem::Space(cells, 3).layout().n_nodes == 4 * 24 * 7);
  CHECK_NEAR(Communicator().sum(cells.quadrature(fem::gauss(cells.kind(), 2)).volumes.sum()),
             ring.volume(), 1e-12);
}

BOOST_AUTO_TEST_CASE(distributed_values_meet_every_equation_that_was_held) {
  const Communicator alone(MPI_COMM_SELF);
  constexpr int n = 12;
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const auto any = [&] { return static_cast<int>(random.between(0, n)); };
    fem::Constraints constraints(linalg::consecutive_layout(alone, n));
    std::vector<fem::Constraints::Terms> held;
    // Chains, cycles and repeats all arise among so few unknowns.
    for (int k = 0; k < 8; ++k) {
      const fem::Constraints::Terms terms{{any(), 1}, {any(), -0.25}, {any(), -0.5}};
      if (constraints.add({terms[0]}, {terms[1], terms[2]}))
        held.push_back(terms);
    }
    BOOST_TEST(held.size() >= 3);
    for (const fem::Constraints::Terms& terms : held)
      BOOST_TEST(constraints.add({terms[0]}, {terms[1], terms[2]}));
    constraints.close();
    const Vector free = Vector::NullaryExpr(n, [&] { return random.between(-1, 1); });
    const Vector values = constraints.distributed(free);
    BOOST_TEST(values.norm() > 0.01);
    for (const fem::Constraints::Terms& terms : held)
      BOOST_CHECK_SMALL(values[terms[0].unknown] - values[terms[1].unknown] / 4 -
                            values[terms[2].unknown] / 2,
                        1e-12);
    // Loads do the same work on the free unknowns as on all.
    const Vector loads = free.reverse();
    BOOST_CHECK_SMALL(loads.dot(values) - free.dot(Vector(constraints.condensed(loads))), 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(a_follower_that_is_held_already_refuses_another_leader) {
  fem::Constraints constraints(linalg::consecutive_layout(Communicator(MPI_COMM_SELF), 3));
  BOOST_TEST(constraints.add({{0, 1}}, {{1, -1}}));
  BOOST_TEST(!constraints.add({{0, 1}}, {{2, -1}}));
}

BOOST_AUTO_TEST_SUITE_END()
