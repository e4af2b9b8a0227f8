#include "lenz/input/library.h"
#include "lenz/input/read_case.h"
#include "support/cases.h"

using namespace lenz;

namespace {

constexpr const char* plate_and_magnet = R"([[part]]
name = "plate"
shape = "plate"
size = [100, 50, 2]
material = "6061-T6"
[[magnet]]
name = "top"
shape = "cylinder"
diameter = 20
length = "1 cm"
center = [0, 0, 8]
grade = "N42"
[damping]
)";

using test::check_refusal;

void check_added(const std::string& addition, const std::string& expected) {
  check_refusal(plate_and_magnet + addition, {expected});
}

void check_setting(const std::string& setting, const std::string& expected) {
  check_refusal(plate_and_magnet, {expected}, {setting});
}

} // namespace

BOOST_AUTO_TEST_SUITE(case_files)

BOOST_AUTO_TEST_CASE(values_arrive_in_si) {
  const model::Case model = test::read(plate_and_magnet);
  CHECK_NEAR(model.structure.parts[0].block.thickness(), 2e-3, 1e-14);
  CHECK_NEAR(model.structure.parts[0].material.conductivity, 25e6, 1e-14);
  CHECK_NEAR(model.sources.magnets[0].block.box.sizes().z(), 0.01, 1e-14);
  CHECK_NEAR(model.sources.magnets[0].remanence.z(), 1.3, 1e-14);
}

BOOST_AUTO_TEST_CASE(settings_reach_entries_by_name_or_index) {
  const model::Case model = test::read(
      plate_and_magnet, {"magnet.top.remanence=1.2 T", "magnet.0.center.2=9.5", "modes.count=3",
                         "part.plate.material.conductivity=\"30 MS/m\"", "part.plate.center.0=4"});
  CHECK_NEAR(model.sources.magnets[0].remanence.z(), 1.2, 1e-14);
  CHECK_NEAR(model.sources.magnets[0].block.chart.origin.z(), 9.5e-3, 1e-14);
  CHECK_NEAR(model.structure.parts[0].block.chart.origin.x(), 4e-3, 1e-14);
  CHECK_NEAR(model.structure.parts[0].material.conductivity, 30e6, 1e-14);
  CHECK_NEAR(model.structure.parts[0].material.density, 2700, 1e-14);
  BOOST_TEST(model.mode_count == 3);
}

BOOST_AUTO_TEST_CASE(the_resolved_case_reads_back_as_itself) {
  Progress silent;
  const std::string first =
      input::read_case(plate_and_magnet, "a", {"length_unit=mm", "part.0.rotation.angle=3 deg"},
                       silent)
          .resolved;
  BOOST_TEST(input::read_case(first, "b", {}, silent).resolved == first);
}

BOOST_AUTO_TEST_CASE(unknown_words_get_the_nearest_known_one) {
  check_added("[modes]\ncuont = 3",
              "case.toml:15: unknown key \"cuont\" in [modes].\nDid you mean \"count\"?");
  check_added("[transeint]", "Did you mean \"transient\"?");
  check_setting("part.0.material=coper", "Did you mean \"copper\"?");
  check_setting("magnet.0.shape=cilinder", "Did you mean \"cylinder\"?");
  check_setting("magnet.tpo.grade=N42", "Its entries are: top");
  check_setting("magnet.+0.grade=N42", "Its entries are: top");
}

BOOST_AUTO_TEST_CASE(bad_values_are_named_with_their_place) {
  check_setting("magnet.top.diameter=-3",
                "--set magnet.top.diameter=-3: \"diameter\" must be positive");
  check_setting("magnet.top.diameter=3 kg", "\"kg\" is the wrong unit");
  check_setting("magnet.top.diameter=nan", "must be a length");
  check_setting("magnet.top.axis=[0, 0, 0]", "points nowhere");
  check_setting("magnet.top.size=[1, 2, 3]", "\"size\" has no effect");
  check_setting("magnet.top.remanence=13000", "at most 3 T");
  check_setting("part.plate.rotation.angle=30", "with its unit");
  check_setting("part.plate.material={conductivity=1e7}", "needs the key \"density\"");
  check_setting("part.plate.material=steel", "ferromagnetic");
  check_setting("format=2", "Use a newer lenz");
  check_setting("magnet.top.center.2=5.7",
                "case.toml:6: magnet \"top\" overlaps part \"plate\" by 0.3 mm");
  check_added("size = 3 mm", "case.toml:14: this is not valid TOML");
  check_added("[transient]", "needs a [tool] section");
  check_refusal("title = \"nothing\"", {"asks for no analysis"});
}

BOOST_AUTO_TEST_CASE(a_joint_needs_a_shared_face) {
  const std::string tab = plate_and_magnet + std::string(R"(
[[part]]
name = "tab"
shape = "plate"
size = [20, 2, 20]
center = [0, 0, -11]
material = "copper"
[[joint]]
parts = ["plate", "tab"])");
  BOOST_TEST(test::read(tab).structure.parts[1].assembly == 0);
  check_refusal(tab, {"are 0.5 mm apart"}, {"part.tab.center.2=-11.5"});
  check_refusal(tab, {"overlap by 0.5 mm"}, {"part.tab.center.2=-10.5"});
  BOOST_TEST(test::read(tab, {"part.tab.rotation.angle=20 deg"}).structure.parts[1].assembly == 0);
  check_refusal(tab, {"are 1 mm apart"},
                {"part.tab.rotation.angle=20 deg", "part.tab.center.2=-12"});
}

BOOST_AUTO_TEST_CASE(every_library_entry_names_its_source) {
  for (const auto& metal : input::library_metals())
    BOOST_TEST(!metal.source.empty());
  for (const auto& grade : input::library_grades())
    BOOST_TEST(!grade.source.empty());
}

BOOST_AUTO_TEST_SUITE_END()
