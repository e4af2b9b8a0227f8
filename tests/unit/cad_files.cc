#include "lenz/geometry/mesh_shape.h"
#include "lenz/input/read_case.h"
#include "support/cases.h"
#include "support/scratch.h"

#include <boost/algorithm/string.hpp>

using namespace lenz;

namespace {

struct Drawings : test::Scratch {
  /// Reads a part, in millimetres.
  void read(const std::string& keys) {
    test::Warnings said;
    structure = input::read_case("length_unit = 'mm'\n" + head + keys, "case.toml", {}, said)
                    .model.structure;
    warnings = said.text;
  }

  /// Has a script export itself, and returns the text of that STEP file.
  std::string exported(const std::string& script) {
    const std::string path = write("export.step", "");
    read(geo(script + "\nSave \"" + path + "\";") + coarse);
    return input::read_text_file(path);
  }

  double cubic_millimetres() const { return 1e9 * structure.parts[0].block.volume(); }

  /// Of the nodes of the first support [mm].
  geometry::Box held() const {
    const auto& set = std::get<model::NodeSet>(structure.supports[0].region);
    geometry::Box box;
    for (const auto node : set.nodes)
      box.extend(1000 * structure.parts[0].block.mesh->cells().nodes[node]);
    return box;
  }

  const std::string head = "[modes]\n[[part]]\nmaterial = 'copper'\n";
  const std::string coarse = "mesh_size = 20\n";
  const std::string clamp = "[[support]]\ntype = 'clamped'\ngroup = ";
  model::Structure structure;
  std::string warnings;
};

} // namespace

BOOST_FIXTURE_TEST_SUITE(cad_files, Drawings)

// Gmsh numbers the faces of each box as x-min, x-max, y-min, y-max, z-min, z-max. Merging splits
// face 6, on which the second box stands.
BOOST_AUTO_TEST_CASE(step_faces_keep_their_numbers_when_solids_are_merged) {
  const std::array boxes{geometry::Box(Vec3(0, 0, 0), Vec3(30, 20, 5)),
                         geometry::Box(Vec3(10, 0, 5), Vec3(15, 20, 25))};
  const std::string keys =
      mesh("a.step", exported("Box(1) = {0, 0, 0, 30, 20, 5}; Box(2) = {10, 0, 5, 5, 20, 20};")) +
      coarse + clamp;
  for (const int face : {0, 1, 2, 4, 5, 7, 10, 11}) {
    read(keys + std::to_string(face + 1));
    geometry::Box expected = boxes[face / 6];
    const int d = face % 6 / 2;
    expected.min()[d] = expected.max()[d] = face % 2 == 0 ? expected.min()[d] : expected.max()[d];
    BOOST_TEST(held().isApprox(expected, 1e-9), "face " << face + 1);
  }
  BOOST_TEST(structure.parts[0].block.mesh->n_pieces() == 1);
}

BOOST_AUTO_TEST_CASE(a_step_file_is_warned_of_loose_faces_and_of_a_missing_unit) {
  const std::string step =
      exported("Box(1) = {0, 0, 0, 30, 20, 5}; Rectangle(9) = {0, 0, 9, 30, 20};");
  read(mesh("a.step", step) + coarse);
  CHECK_NEAR(cubic_millimetres(), 3000, 1e-9);
  BOOST_TEST(boost::contains(warnings, "a.step: faces that belong to no solid, such as face 7"));
  read(mesh("a.step", boost::erase_all_copy(step, "LENGTH_UNIT()")) + coarse);
  BOOST_TEST(boost::contains(warnings, "states no unit of length"));
}

BOOST_AUTO_TEST_CASE(volume_that_is_lost_in_merging_is_warned_of) {
  const std::string first = "Box(1) = {0, 0, 0, 30, 20, 5};";
  read(mesh("a.step", exported(first + "Box(2) = {30, 0, 0, 30, 20, 5};")) + coarse);
  BOOST_TEST(warnings.empty());
  read(mesh("a.step", exported(first + "Box(2) = {15, 0, 0, 30, 20, 5};")) + coarse);
  CHECK_NEAR(cubic_millimetres(), 4500, 1e-9);
  BOOST_TEST(boost::contains(warnings, "changed their volume by -25%"));
}

BOOST_AUTO_TEST_CASE(a_support_does_not_take_a_volume_for_a_face) {
  const std::string box = "Box(99) = {0, 0, 0, 30, 20, 5};";
  test::check_refusal(head + geo(box) + coarse + clamp + "99", {"no face 99, but only a volume"});
  read(geo(box + "Physical Volume(3) = {99};") + coarse + clamp + "3");
  BOOST_TEST(boost::contains(warnings, "no face 3, but only a volume"));
  read(geo(box + "Physical Volume(\"base\") = {99};") + coarse + clamp + "'base'");
  BOOST_TEST(warnings == "");
}

BOOST_AUTO_TEST_CASE(a_script_means_its_physical_groups) {
  const std::string walls = "Rectangle(1) = {0, 0, 0, 30, 20}; Rectangle(2) = {30, 0, 0, 10, 20};"
                            "Coherence; Physical Surface(\"wall\") = {1};";
  const std::string thin = coarse + "thickness = 1\n";
  read(geo(walls) + thin);
  CHECK_NEAR(cubic_millimetres(), 600, 1e-9);
  BOOST_TEST(boost::contains(warnings, "has surfaces outside its physical groups"));
  read(geo(walls + "Mesh.SaveAll = 1;") + thin);
  CHECK_NEAR(cubic_millimetres(), 800, 1e-9);

  const std::string box = "Box(1) = {0, 0, 0, 30, 20, 5}; Physical Surface(\"side\") = {1};";
  read(geo(box + "Box(2) = {40, 0, 0, 5, 5, 5}; Physical Volume(1) = {1};") + coarse);
  CHECK_NEAR(cubic_millimetres(), 3000, 1e-9);
  read(geo(box) + thin);
  CHECK_NEAR(cubic_millimetres(), 100, 1e-9);
  // Without a thickness, the face only names a place on the solid.
  read(geo(box) + coarse);
  CHECK_NEAR(cubic_millimetres(), 3000, 1e-9);
  BOOST_TEST(warnings == "");
}

BOOST_AUTO_TEST_SUITE_END()
