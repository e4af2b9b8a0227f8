#include "lenz/mesh/sheets.h"
#include "lenz/mesh/shapes.h"
#include "support/cases.h"

#include <map>

using namespace lenz;
using namespace lenz::geometry;
using lenz::test::Random;

namespace {

using Surface = std::function<Vec3(double u, double v)>;

/// Straight cells over the unit square, which face either way. Corners that coincide are one node.
CellMesh cells_on(const Surface& surface, int n_u, int n_v, bool triangles = true) {
  Points corners;
  const auto corner = [&](int i, int j) {
    const Vec3 point = surface(1.0 * i / n_u, 1.0 * j / n_v);
    for (int k = 0; k < count(corners); ++k)
      if ((corners[k] - point).norm() < 1e-9)
        return k;
    corners.push_back(point);
    return count(corners) - 1;
  };
  std::vector<std::vector<int>> lists;
  for (int i = 0; i < n_u; ++i)
    for (int j = 0; j < n_v; ++j) {
      const std::array all{corner(i, j), corner(i + 1, j), corner(i, j + 1), corner(i + 1, j + 1)};
      if (!triangles)
        lists.push_back({all[0], all[1], all[2], all[3]});
      if (triangles && all[0] != all[1])
        lists.push_back({all[0], all[1], all[3]});
      if (triangles)
        lists.push_back({all[0], all[3], all[2]});
    }
  const CellKind kind = triangles ? CellKind::triangle : CellKind::quadrilateral;
  MeshBuilder builder(corners);
  Random random(1);
  for (const std::vector<int>& ends : lists) {
    Cell cell = builder.make(kind, 0, ends, [&](int node) -> Vec3 {
      const auto [a, b] = reference_cell(kind).between[node].front();
      return (corners[ends[a]] + corners[ends[b]]) / 2;
    });
    if (random.between(0, 1) < 0.5)
      cell.mirror();
    builder.mesh.cells.push_back(cell);
  }
  return builder.mesh;
}

Vec3 cylinder(double u, double v) {
  return {std::cos(2 * pi * u), std::sin(2 * pi * u), v};
}

/// Its two ends meet at a right angle.
Vec3 teardrop(double u, double v) {
  return {2 * std::sin(pi * u), std::sin(2 * pi * u), v};
}

/// A tube whose wall runs on along its tangent, as a lip.
Vec3 tube_with_lip(double u, double v) {
  return u < 0.8 ? cylinder(u / 0.8, v) : Vec3(1, 5 * (u - 0.8), v);
}

Vec3 cone(double u, double v) {
  return v * (cylinder(u, 0) + Vec3(0, 0, 2));
}

Vec3 moebius_strip(double u, double v) {
  return (2 + (v - 0.5) * std::cos(pi * u)) * cylinder(u, 0) +
         Vec3(0, 0, (v - 0.5) * std::sin(pi * u));
}

/// A fold that flattens out halfway.
Vec3 crease(double u, double v) {
  return {u, v, std::abs(u - 0.5) * 4 * square(std::max(0.0, v - 0.5))};
}

/// No edge of a sheet may be run along twice in one sense, nor may its cells disagree at a node.
void check_smooth(const CellMesh& sheets) {
  const CellMesh apart = torn(sheets);
  const Points sums = node_normals(apart);
  std::map<std::vector<int>, int> n_runs;
  for (const Cell& cell : apart.cells)
    for (int e = 0; e < 3; ++e) {
      BOOST_TEST(++n_runs[cell.facet(e).nodes] == 1);
      BOOST_TEST(normal_at(apart, cell, e).dot(sums[cell.nodes[e]].normalized()) > 0.6);
      BOOST_TEST(normal_at(apart, cell, 3 + e).dot(sums[cell.nodes[3 + e]].normalized()) > 0.96);
    }
}

} // namespace

BOOST_AUTO_TEST_SUITE(sheets)

BOOST_AUTO_TEST_CASE(facets_are_bent_to_their_circle_however_they_face) {
  CellMesh surface = cells_on(cylinder, 24, 1, false);
  BOOST_TEST(mesh::sheets(surface).regions.size() == 1);
  mesh::curve_edges(surface);
  // A chord's middle is 0.9% short.
  for (const Vec3& node : surface.nodes)
    CHECK_NEAR(node.head<2>().norm(), 1, 1e-4);
}

BOOST_AUTO_TEST_CASE(a_sheet_that_would_meet_itself_is_parted_into_a_few_smooth_ones) {
  Random random(2);
  const std::vector<std::pair<Surface, int>> most_sheets{
      {teardrop, 2}, {tube_with_lip, 3}, {cone, 6}, {moebius_strip, 4}, {crease, 3}};
  for (const auto& [surface, most] : most_sheets)
    for (int turn = 0; turn < 4; ++turn) {
      CellMesh whole = cells_on(surface, 40, 8);
      const Mat3 rotation = random.rotation();
      for (Vec3& node : whole.nodes)
        node = rotation * node;
      const mesh::Sheets found = mesh::sheets(whole);
      BOOST_TEST(count(found.regions) > 1);
      BOOST_TEST(count(found.regions) <= most);
      check_smooth(found.cells);
    }
}

BOOST_AUTO_TEST_CASE(walls_have_the_volume_the_edges_and_the_pieces_of_their_tubes) {
  CellMesh whole = cells_on(cylinder, 48, 6);
  CellMesh second = whole;
  for (Vec3& node : second.nodes)
    node.z() += 2;
  for (Cell& cell : second.cells)
    cell.region = 1;
  whole.append(second);
  mesh::curve_edges(whole);
  const mesh::Shape shape = mesh::wall_shape(whole, {0.1, 0.2});
  BOOST_TEST(shape->n_pieces() == 2);
  CHECK_NEAR(shape->volume(), 2 * pi * 0.3, 1e-3);
  CHECK_NEAR(shape->tetrahedra().measure(), shape->volume(), 1e-5);
  CHECK_NEAR(shape->edges().mesh().measure(), 8 * 2 * pi, 1e-3);
  BOOST_TEST(!shape->contains({1.07, 0, 0.5}));
  BOOST_TEST(shape->contains({1.07, 0, 2.5}));
}

BOOST_AUTO_TEST_SUITE_END()
