// Parts from meshes, against published values and against the same parts as plates and tubes, whose
// grids, joints and eddy meshes share no code with them.
#include "lenz/structure/sampled_motions.h"
#include "support/cases.h"
#include "support/scratch.h"

#include <fmt/format.h>

using namespace lenz;
using namespace lenz::test;

BOOST_FIXTURE_TEST_SUITE(meshed_parts, Scratch)

namespace {

const std::string part = "[[part]]\nname = 'main'\nmaterial = '6061-T6'\n";
const std::string strip = "shape = 'plate'\nsize = [100, 40, 2]\n";
const std::string strip_surface = "Rectangle(1) = {-50, -20, 0, 100, 40}; Mesh.MeshSizeMax = 10;";
const std::string strip_volume = "Box(1) = {-50, -20, -1, 100, 40, 2}; Mesh.MeshSizeMax = 7;";
const std::string two_cells =
    "*NODE\n1,-50,-20\n2,50,-20\n3,50,20\n4,-50,20\n*ELEMENT,TYPE=S3\n1,1,2,3\n2,1,4,3\n";
const std::string clamp = "[[support]]\npart = 'main'\ntype = 'clamped'\nface = 'x-min'\n";
const std::string modes = "[modes]\ncount = 3\n";
const std::string magnet =
    "[[magnet]]\nshape = 'cuboid'\nsize = [15, 15, 8]\ncenter = [30, 4, 7]\nremanence = 1.3\n";

void check_same(const Run& run, const Run& expected, double tolerance) {
  BOOST_TEST(run.warnings.text == "");
  if (expected.results.vibration)
    check_same_modes(run, expected, tolerance);
  for (int k = 0; expected.results.damping && k < 3; ++k)
    for (const double frequency : {0, 300})
      CHECK_NEAR(run.damping(frequency)(k, k), expected.damping(frequency)(k, k), tolerance);
}

} // namespace

// N. F. Knight, AIAA Journal 35 (1997), has 4.9352 from solids; shells with shear converge to 5.02.
BOOST_AUTO_TEST_CASE(the_raasch_hook_deflects_as_published_in_triangles_and_quadrilaterals) {
  const auto deflection = [&](const std::string& cells) {
    const Run run(
        "[[part]]\nthickness = 2\nmaterial = { youngs_modulus = '3300 MPa', poisson_ratio = 0.35, "
        "density = 1000 }\n" +
        geo(R"(c = Cos(Pi/6); Point(1) = {0, 0, 0}; Point(2) = {0, 14, 0}; Point(3) = {14*c, 7, 0};
               Point(4) = {60*c, -16, 0};
               Point(7) = {60*c, 30, 0}; Point(8) = {60*c + 46, -16, 0};
               Circle(1) = {1, 2, 3}; Circle(2) = {3, 4, 7}; Circle(3) = {7, 4, 8};
               Extrude {0, 0, 20} { Curve{1:3}; }
               Physical Curve("root") = Curve In BoundingBox {-1, -1, -1, 1, 1, 21};
               Mesh.MeshSizeMax = 5;)" +
            cells) +
        "[[support]]\ntype = 'clamped'\ngroup = 'root'\n" + modes +
        "[[static.force]]\nat = [97.9615, -16, 10]\nforce = [0, 0, 1]\n");
    return 1000 * run.results.static_deflections[0].z();
  };
  CHECK_NEAR(deflection(""), 5.02, 0.01);
  CHECK_NEAR(deflection("Mesh.RecombineAll = 1;"), 5.02, 0.01);
}

// λ² = 10.216, 21.260 and 34.877: A. W. Leissa, Vibration of Plates (1969).
BOOST_AUTO_TEST_CASE(a_very_thin_clamped_disc_of_triangles_does_not_lock) {
  const Run run("[[part]]\nthickness = 0.02\nrefine = false\n"
                "material = { youngs_modulus = 1e11, poisson_ratio = 0.3, density = 4000 }\n" +
                geo("Disk(1) = {0, 0, 0, 100}; Mesh.MeshSizeMax = 14;") +
                "[[support]]\ntype = 'clamped'\ngroup = 1\n[modes]\ncount = 4\n");
  const double unit = 2e-5 * std::sqrt(1e11 / (12 * 0.91 * 4000)) / (2 * pi * 0.01);
  for (const auto& [mode, expected] : {std::pair{0, 10.216}, {1, 21.260}, {3, 34.877}})
    CHECK_NEAR(run.frequency(mode), expected * unit, 0.01);
  BOOST_TEST(!run.vibration().modes.error_estimate);
}

BOOST_AUTO_TEST_CASE(hexahedra_prisms_and_tetrahedra_agree_with_a_solid_plate) {
  const std::string rest = clamp + modes + magnet + "[damping]\nfrequencies = [300]\n";
  const Run expected(part + strip + "model = 'solid'\n" + rest);
  const std::string layer = "Rectangle(1) = {-50, -20, -1, 100, 40}; Mesh.MeshSizeMax = 10;"
                            "Extrude {0, 0, 2} { Surface{1}; Layers{1}; Recombine; }";
  for (const std::string& script : {layer + "Recombine Surface{1};", layer, strip_volume})
    check_same(Run(part + geo(script).append(rest)), expected, 0.012);
}

BOOST_AUTO_TEST_CASE(a_copper_patch_is_bonded_to_a_surface_and_to_a_solid) {
  const std::string rest = R"([[part]]
    name = 'patch'
    shape = 'plate'
    size = [30, 24, 1]
    center = [28, 2, 1.5]
    material = 'copper'
    [[joint]]
    parts = ['main', 'patch']
    )" + clamp + modes + magnet +
                           "[damping]\nfrequencies = [300]\n";
  const Run expected(part + strip + rest);
  check_same(Run(part + geo(strip_surface) + "thickness = 2\n" + rest), expected, 0.015);
  check_same(Run(part + geo(strip_volume) + rest), expected, 0.015);
}

// The mid-surfaces overlap by half a wall, so the walls are thin.
BOOST_AUTO_TEST_CASE(a_branching_surface_carries_force_and_current_like_joined_plates) {
  const std::string rest = R"([[magnet]]
    shape = 'cuboid'
    size = [15, 10, 8]
    center = [20, 8, 7]
    remanence = 1.3
    [damping]
    frequencies = [300]
    )" + clamp + modes;
  const Run plates(
      part +
      "shape = 'plate'\nsize = [100, 40, 0.4]\n[[part]]\nname = 'rib'\nshape = 'plate'\n"
      "size = [50, 0.2, 14.8]\ncenter = [10, 0, 7.6]\nmaterial = '6061-T6'\n"
      "[[joint]]\nparts = ['main', 'rib']\n" +
      rest);
  const Run surface(part + "thickness = { floor = 0.4, rib = 0.2 }\n" + geo(strip_surface + R"(
      Rectangle(2) = {-15, 0, 0, 50, 15}; Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{2}; } Coherence;
      Physical Surface("floor") = {1}; Physical Surface("rib") = {2};)") +
                    rest);
  check_same(surface, plates, 0.02);
}

BOOST_AUTO_TEST_CASE(a_tube_on_a_plate_moves_like_the_mesh_of_both) {
  const std::string rest = "tolerance = 0.02\n[modes]\ncount = 9\n";
  const Run joined(rest + part + "shape = 'plate'\nmodel = 'solid'\nsize = [40, 30, 4]\n" +
                   R"([[part]]
    name = 'tube'
    shape = 'tube'
    model = 'solid'
    inner_diameter = 14
    outer_diameter = 20
    length = 30
    center = [4, 0, 17]
    material = '6061-T6'
    [[joint]]
    parts = ['main', 'tube'])");
  check_same(joined, Run(rest + part + geo(R"(Box(1) = {-20, -15, -2, 40, 30, 4};
      Cylinder(2) = {4, 0, 2, 0, 0, 30, 10}; Cylinder(3) = {4, 0, 2, 0, 0, 30, 7};
      BooleanDifference(4) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
      BooleanUnion { Volume{1}; Delete; }{ Volume{4}; Delete; } Mesh.MeshSizeMax = 4;)")),
             0.02);
}

BOOST_AUTO_TEST_CASE(springs_bolts_and_masses_act_on_a_mesh_as_on_a_plate) {
  const std::string springs = "[[support]]\ntype = 'spring'\nface = 'z-min'\nstiffness = [1e4, "
                              "2e4, 3e4]\n[modes]\ncount = 6\n";
  const std::string bolt =
      "[[support]]\ntype = 'bolted'\ncircle = { center = [-30, 3, 0], diameter = 16 }\n"
      "bolt = { diameter = 5, length = 30 }\n[[mass]]\nat = [40, 10, 6]\nmass = 0.005\n" +
      modes;
  const std::string solid = part + strip + "model = 'solid'\n";
  check_same(Run(part + geo(strip_volume) + springs), Run(solid + springs), 0.02);
  check_same(Run(part + geo(strip_volume) + bolt), Run(solid + bolt), 0.02);
  check_same(Run(part + geo(strip_surface) + "thickness = 2\n" + bolt), Run(part + strip + bolt),
             0.02);
  const std::string rigid =
      part + "model = 'rigid'\nrotation = { axis = [1, 2, 3], angle = '40 deg' }\n";
  check_same(Run(rigid + geo(strip_volume) + springs), Run(rigid + strip + springs), 0.01);
}

BOOST_AUTO_TEST_CASE(a_pass_thins_a_meshed_wall_as_it_does_a_plate) {
  const std::string rest = R"(damping_ratio = 0.02
    [[support]]
    type = 'clamped'
    face = 'z-min'
    [tool]
    diameter = 10
    teeth = 2
    tangential_coefficient = 8e8
    radial_coefficient = 2e8
    [cut]
    direction = 'down'
    radial_depth = 1
    axial_depth = 15
    feed_per_tooth = 0.05
    path = [[-40, 5.5], [40, 5.5]]
    [stability]
    spindle_speeds = { from = '8000 rpm', to = '12000 rpm', count = 41 }
    method = 'zero_order'
    positions = 3
    recommend = false
    )" + modes;
  const auto lowest = [](const Run& run) {
    double depth = 1;
    for (const auto& limit : run.lobes().sites[2].limits)
      depth = std::min(depth, limit ? limit->depth : 1);
    return depth;
  };
  const Run plate(part + "shape = 'plate'\nsize = [60, 3, 40]\n" + rest);
  // The wall ends lighter at its top, and so rings higher.
  BOOST_TEST(plate.lobes().sites[2].modes[0].omega > 1.1 * plate.lobes().sites[0].modes[0].omega);
  const double expected = lowest(plate);
  const std::string upright = "Rectangle(1) = {-30, -20, 0, 60, 40}; Rotate {{1, 0, 0}, {0, 0, 0}, "
                              "Pi/2} { Surface{1}; } Mesh.MeshSizeMax = 5;";
  CHECK_NEAR(lowest(Run(part + geo(upright) + "thickness = 3\n" + rest)), expected, 0.05);
  CHECK_NEAR(
      lowest(Run(part + geo("Box(1) = {-30, -1.5, -20, 60, 3, 40}; Mesh.MeshSizeMax = 4;") + rest)),
      expected, 0.05);
}

BOOST_AUTO_TEST_CASE(a_turned_mesh_of_two_cells_gets_the_damping_of_a_plate) {
  Random random(4);
  const Eigen::AngleAxisd turn(random.rotation());
  const std::string rotation = fmt::format("rotation = {{ axis = {}, angle = '{} rad' }}\n",
                                           toml(turn.axis()), turn.angle());
  const std::string rest = rotation +
                           "model = 'rigid'\n[[magnet]]\nshape = 'cylinder'\ndiameter = 6\nlength "
                           "= 3\nremanence = 1.3\n" +
                           rotation + "center = " + toml(turn * Vec3(31, 12, 3)) +
                           "\n[damping]\nfrequencies = [300]\n";
  check_same(Run(part + mesh("a.inp", two_cells) + "thickness = 2\n" + rest),
             Run(part + strip + rest), 0.01);
}

BOOST_AUTO_TEST_CASE(a_mesh_with_fewer_unknowns_than_modes_is_refined_until_it_has_them) {
  const std::string rest = clamp + "[modes]\ncount = 56\n";
  const Run run(part + mesh("a.inp", two_cells) + "thickness = 2\n" + rest, {"tolerance=0.3"});
  BOOST_TEST(run.vibration().modes.n_natural == 56);
  CHECK_NEAR(run.frequency(0), Run(part + strip + clamp + modes).frequency(0), 0.01);
}

BOOST_AUTO_TEST_CASE(a_mesh_too_large_for_a_reduced_model_is_sampled_on_a_lattice) {
  const Run run(
      part + "thickness = 2\nrefine = false\n" +
      geo("Disk(1) = {0, 0, 0, 50, 20}; Rotate {{1, 0, 0}, {0, 0, 0}, 0.5} { Surface{1}; }"
          "Mesh.MeshSizeMax = 2;") +
      "[[support]]\ntype = 'clamped'\ngroup = 1\n" + modes);
  const structure::Modes& found = run.vibration().modes;
  constexpr double room = 2e5;
  Archive archive;
  const double error = structure::store_samples(Keeper::storing(archive), run.model.structure.parts,
                                                found, {0.01, room}, Communicator());
  BOOST_TEST(archive.get("part1_nodes_per_cell")(0) == 27);
  BOOST_TEST(archive.bytes().size() < sizeof(double) * room);
  std::vector<model::PartPoint> points(100);
  Random random(1);
  for (model::PartPoint& point : points)
    point = {0, run.model.structure.parts[0].block.closest_point(random.vector(-0.03, 0.03))};
  const Matrix exact = found.shapes->displacements(points).col(0);
  const Matrix sampled =
      structure::restored_samples(Keeper::restoring(archive), 1)->displacements(points).col(0);
  const double off = (sampled - exact).cwiseAbs().maxCoeff() / exact.cwiseAbs().maxCoeff();
  BOOST_TEST(off < 0.02);
  BOOST_TEST(off < error);
}

BOOST_AUTO_TEST_CASE(meshed_magnets_have_the_field_and_the_forces_of_the_closed_forms) {
  const std::string rest = R"(remanence = 1.3
    direction = [1, 2, 3]
    rotation = { axis = [3, 1, 0], angle = '25 deg' }
    array = { count = 2, step = [22, 0, 0], pattern = 'alternating' }
    pair_across = 'main'
    [field]
    points = [[0, 0, 0], [11, 7, 14], [12, 4, 21], [-30, 9, -12], [200, 0, 0]]
    )" + part + strip;
  const Run exact("[[magnet]]\nshape = 'ring'\ninner_diameter = 8\nouter_diameter = 20\nlength = "
                  "6\ncenter = [0, 0, 14]\n" +
                  rest);
  const Vec3 corner = Eigen::AngleAxisd(25 * pi / 180, Vec3(3, 1, 0).normalized()) * Vec3(0, 0, -3);
  const Run meshed("[[magnet]]\ncenter = " + toml(Vec3(0, 0, 14) + corner) + "\n" +
                   geo("Cylinder(1) = {0, 0, 0, 0, 0, 6, 10}; Cylinder(2) = {0, 0, 0, 0, 0, 6, 4};"
                       "BooleanDifference { Volume{1}; Delete; }{ Volume{2}; Delete; } "
                       "Mesh.MeshSizeMax = 2.5;") +
                   rest);
  for (int p = 0; p < 5; ++p) {
    const Vec3& B = exact.results.flux_density[p];
    BOOST_CHECK_SMALL((meshed.results.flux_density[p] - B).norm() / B.norm(), 5e-3);
  }
  for (int m = 0; m < 4; ++m) {
    const Vec3& force = exact.results.static_forces[m].force;
    BOOST_CHECK_SMALL((meshed.results.static_forces[m].force - force).norm() / force.norm(), 0.01);
  }
}

// The field within a spherical shell: J. D. Jackson, Classical Electrodynamics, section 5.12.
BOOST_AUTO_TEST_CASE(a_meshed_hollow_sphere_of_iron_shields_as_in_closed_form) {
  const Run run(
      "[[uniform_field]]\nflux_density = [0, 0, 1]\n[field]\npoints = [[1, 2, 0]]\n"
      "[[iron]]\nrelative_permeability = 5\n" +
      geo("Sphere(1) = {0, 0, 0, 10}; Sphere(2) = {0, 0, 0, 6};"
          "BooleanDifference { Volume{1}; Delete; }{ Volume{2}; Delete; } Mesh.MeshSizeMax = 3;"));
  CHECK_NEAR(run.results.flux_density[0].z(), 9.0 * 5 / (11 * 7 - 2 * 0.216 * 16), 0.01);
}

BOOST_AUTO_TEST_SUITE_END()
