// CTest runs this suite on several ranks too.
#include "lenz/magnetics/sources/magnetisation.h"
#include "lenz/mesh/air_mesh.h"
#include "support/cases.h"

using namespace lenz;
using namespace lenz::magnetics;
using lenz::test::Random;

namespace {

/// This rank's cells of some solids, each with a uniform polarisation.
std::vector<PolarisedCell> polarised(const std::vector<geometry::Solid>& solids, const Points& J,
                                     const Communicator& comm) {
  std::vector<mesh::Tetrahedron> all;
  if (comm.rank() == 0)
    all = mesh::mesh_with_air(
        solids, {Vec3(-3, -3, -3), Vec3(17, 3, 3)},
        [](const Vec3& point) { return std::max(0.25, point.tail<2>().norm() / 2); }, false);
  std::vector<PolarisedCell> cells;
  for (const mesh::Tetrahedron& cell : mesh::distribute(all, comm).cells)
    if (cell.region != mesh::air) {
      cells.push_back({cell, mesh::Tetrahedron::PointVectors::Zero()});
      for (int q = 0; q < mesh::Tetrahedron::n_points; ++q)
        cells.back().moments.col(q) = cell.sample(q).volume * J[cell.region];
    }
  return cells;
}

} // namespace

BOOST_AUTO_TEST_SUITE(shared_polarisation)

BOOST_AUTO_TEST_CASE(spheres_that_come_and_go_have_the_fields_of_their_dipoles) {
  const Communicator comm;
  Random random(1);
  std::vector<geometry::Solid> solids;
  Points J;
  for (int k = 0; k < 8; ++k) {
    solids.push_back({geometry::annulus({2.0 * k, 0, 0}, Mat3::Identity(), 0, 1, 1), true});
    J.push_back(random.vector());
  }
  const std::vector<PolarisedCell> own = polarised(solids, J, comm);
  const Magnetisation whole(solids, own, {}, comm);
  const Magnetisation paged(solids, own, {false, 2 * whole.n_cells(0)}, comm);

  // Each rank asks about other points.
  random = Random(2 + comm.rank());
  Points points;
  for (int k = 0; k < 40; ++k)
    points.emplace_back(random.between(-2, 16), random.between(-1, 1), random.between(0.6, 2));
  const auto field = [&](const Magnetisation& source, Quantity quantity) {
    Points values(points.size(), Vec3::Zero());
    source.add(quantity, points, values);
    return Vector(flattened(values));
  };
  for (const Quantity quantity : {Quantity::flux_density, Quantity::vector_potential}) {
    Vector exact = Vector::Zero(3 * count(points));
    for (int p = 0; p < count(points); ++p)
      for (int k = 0; k < count(solids); ++k) {
        const Vec3 R = points[p] - solids[k].block.chart.origin;
        const Vec3 m = J[k] / (24 * std::pow(R.norm(), 3));
        exact.segment<3>(3 * p) += quantity == Quantity::vector_potential
                                       ? m.cross(R)
                                       : Vec3(3 * m.dot(R) / R.squaredNorm() * R - m);
      }
    // The cells are a quarter of a sphere wide, and its tree sums to 1e-3.
    BOOST_TEST((field(paged, quantity) - exact).norm() < 0.005 * exact.norm());
    BOOST_TEST((field(paged, quantity) == field(whole, quantity)));
  }
}

BOOST_AUTO_TEST_SUITE_END()
