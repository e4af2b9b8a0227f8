#include "support/cases.h"
#include "support/scratch.h"

#include <fmt/format.h>

using namespace lenz;
using namespace lenz::test;

BOOST_AUTO_TEST_SUITE(bars)

namespace {

constexpr double E = 2e11;
constexpr double G = E / 2.6;
constexpr double rho = 7850;
const std::string bar =
    "[[part]]\nname = 'bar'\nshape = 'bar'\ndamping_ratio = 0.01\n"
    "material = { youngs_modulus = 2e11, poisson_ratio = 0.3, density = 7850 }\n";
const std::string clamp =
    "[[support]]\npart = 'bar'\ntype = 'clamped'\nface = 'start'\n[modes]\ncount = 8\n";
const std::string slender = "theory = 'euler_bernoulli'\n";

std::string section(double length, double diameter, const std::string& more = "") {
  return fmt::format("[[part.section]]\nlength = {}\ndiameter = {}\n{}\n", length, diameter, more);
}

double second_moment(double outer, double inner = 0) {
  return pi * (std::pow(outer, 4) - std::pow(inner, 4)) / 64;
}

double tip_compliance(const Run& run) {
  return run.results.responses[0].bar_tips[0].static_compliance;
}

} // namespace

BOOST_AUTO_TEST_CASE(a_slender_cantilever_has_its_textbook_modes_along_any_axis) {
  Random random(1);
  for (int trial = 0; trial < 3; ++trial) {
    std::string text = bar + slender;
    text += "axis = " + toml(random.vector());
    text += "\nstart = " + toml(random.vector(-99, 99));
    text += "\n" + section(70, 20);
    text += section(130, 20) + clamp;
    const Run run(text);
    const double unit = std::sqrt(E / rho) * 0.005 / (2 * pi * 0.04);
    for (const auto& [mode, root] :
         {std::pair{0, 1.875104}, {1, 1.875104}, {3, 4.694091}, {6, 7.854757}})
      CHECK_NEAR(run.frequency(mode), square(root) * unit, 1e-3);
    CHECK_NEAR(run.frequency(4), std::sqrt(G / rho) / 0.8, 1e-3);
    CHECK_NEAR(run.frequency(7), std::sqrt(E / rho) / 0.8, 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_point_may_lie_off_a_skew_stepped_bar_by_a_twentieth_of_its_size) {
  // The sections' bounds have a diagonal of 226 mm; those of one cylinder round both have 243 mm.
  const Vec3 axis = Vec3(1, 1, 0).normalized();
  const auto with_point = [&](double off) {
    return bar + "axis = " + toml(axis) + "\n" + section(100, 40) + section(100, 4) + clamp +
           "[[frf]]\ndirection = [0, 0, 1]\nat = " + toml(150 * axis + (2 + off) * Vec3::UnitZ());
  };
  BOOST_TEST(test::read(with_point(11)).frfs.at(0).input.point.value().part == 1);
  check_refusal(with_point(12), {"lies 12 mm off part \"bar\""});
}

BOOST_AUTO_TEST_CASE(a_stubby_tube_on_two_pins_solves_timoshenkos_equation) {
  const Run run(bar + section(150, 30, "inner_diameter = 24") +
                "[[support]]\ntype = 'pinned'\nface = 'start'\n[[support]]\ntype = 'pinned'\nface "
                "= 'end'\n[modes]\ncount = 3");
  const double I = second_moment(0.03, 0.024);
  const double A = pi * (square(0.03) - square(0.024)) / 4;
  const double kappa = 7.8 * square(1.64) / (8.8 * square(1.64) + 23.6 * 0.64);
  const double k2 = square(pi / 0.15);
  const double a = rho * rho * I / (kappa * G);
  const double b = rho * A + rho * I * k2 * (1 + E / (kappa * G));
  BOOST_TEST(run.frequency(0) == 0);
  CHECK_NEAR(square(2 * pi * run.frequency(1)),
             (b - std::sqrt(b * b - 4 * a * E * I * k2 * k2)) / (2 * a), 1e-3);
}

BOOST_AUTO_TEST_CASE(a_taper_and_a_compliant_holder_deflect_as_in_closed_form) {
  const std::string taper = bar + slender + section(200, 24, "end_diameter = 10");
  const double bending = 64 * 0.008 / (3 * pi * E * std::pow(0.024, 3) * 0.01);
  CHECK_NEAR(tip_compliance(Run(taper + clamp)), bending, 1e-3);
  const Run held(taper +
                 "[[support]]\ntype = 'spring'\nface = 'start'\nstiffness = [2e6, 2e6, 1e8]\n"
                 "rotational_stiffness = [5e4, 5e4, 1e4]\n[modes]\n");
  CHECK_NEAR(tip_compliance(held), bending + 1 / 2e6 + 0.04 / 5e4, 1e-3);
}

BOOST_AUTO_TEST_CASE(a_sleeve_that_is_pressed_on_adds_its_second_moment) {
  const Run run(bar + slender + section(200, 10) +
                "[[part]]\nname = 'sleeve'\nshape = 'bar'\nmaterial = 'copper'\n" + slender +
                section(200, 16, "inner_diameter = 10") + "[[joint]]\nparts = ['bar', 'sleeve']\n" +
                clamp);
  CHECK_NEAR(tip_compliance(run),
             0.008 / (3 * (E * second_moment(0.01) + 119e9 * second_moment(0.016, 0.01))), 5e-3);
}

// A stiff rotor that tilts about a pivot: I θ̈ + J Ω dθ/dt × a + k θ = M.
BOOST_AUTO_TEST_CASE(a_spinning_bar_splits_into_forward_and_backward_whirl) {
  const Run run("[[part]]\nshape = 'bar'\nrotates = true\nmaterial = { youngs_modulus = 2e14, "
                "poisson_ratio = 0.3, density = 7850 }\n" +
                section(100, 50) + R"([[support]]
    type = 'spring'
    face = 'start'
    stiffness = [1e13, 1e13, 1e13]
    rotational_stiffness = [1e3, 1e3, 1e9]
    [modes]
    count = 2
    spindle_speed = '30000 rpm'
    [[frf]]
    at = [0, 0, 100]
    direction = [1, 0, 0]
    response = { at = [0, 0, 100], direction = [0, 1, 0] }
    frequencies = [40])");
  const double mass = rho * pi * square(0.025) * 0.1;
  const double spin = mass * square(0.025) / 2 * 1000 * pi;
  const double inertia = mass * (0.01 / 3 + square(0.025) / 4);
  const double mean = std::sqrt(spin * spin + 4e3 * inertia);
  const analysis::Response& response = run.results.responses[0];
  CHECK_NEAR(response.modes[0].omega, (mean - spin) / (2 * inertia), 1e-3);
  CHECK_NEAR(response.modes[1].omega, (mean + spin) / (2 * inertia), 1e-3);
  // Spinning about −z, the tip obeys I ẍ − JΩ ẏ + k x = F L², and I ÿ + JΩ ẋ + k y = 0.
  const double omega = 80 * pi;
  CHECK_NEAR(response.frfs[0].receptance[0].imag(),
             -0.01 * spin * omega / (square(1e3 - inertia * square(omega)) - square(spin * omega)),
             1e-3);
}

BOOST_AUTO_TEST_CASE(the_figures_of_a_resonance_do_not_depend_on_the_frequencies_asked_for) {
  const Run run(
      "[[mode]]\ndirection = [1, 0, 0]\nfrequency = 500\nstiffness = 1e6\ndamping_ratio = 0.04\n"
      "[[frf]]\ndirection = [1, 0, 0]\nfrequencies = [1, 2000]");
  const dynamics::FrequencyResponse& H = run.results.responses[0].frfs[0];
  CHECK_NEAR(H.peak_compliance, 1e-6 / (0.08 * std::sqrt(1 - 0.0016)), 1e-6);
  CHECK_NEAR(H.lowest_real, -1e-6 / (0.16 * 1.04), 1e-6);
  CHECK_NEAR(H.lowest_real_frequency, 500 * std::sqrt(1.08), 1e-4);
}

BOOST_AUTO_TEST_CASE(a_plugged_tube_of_sections_damps_like_its_mesh) {
  Scratch scratch;
  const std::string rest = "[[magnet]]\nshape = 'cylinder'\ndiameter = 18\nlength = 20\ncenter = "
                           "[0, 0, 39]\nremanence = 1.3\n"
                           "[damping]\nfrequencies = [400]\n";
  const std::string part = "[[part]]\nmodel = 'rigid'\nmaterial = 'copper'\n";
  const Run sections(part + "shape = 'bar'\n" + section(50, 25, "inner_diameter = 21") +
                     section(15, 25) + rest);
  const Run mesh(
      part +
      scratch.geo(
          "Cylinder(1) = {0, 0, 0, 0, 0, 65, 12.5}; Cylinder(2) = {0, 0, 0, 0, 0, 50, 10.5};"
          "BooleanDifference { Volume{1}; Delete; }{ Volume{2}; Delete; } Mesh.MeshSizeMax = 5;") +
      rest);
  for (const int k : {0, 2, 3})
    for (const double frequency : {0, 400})
      CHECK_NEAR(sections.damping(frequency)(k, k), mesh.damping(frequency)(k, k), 0.01);
}

BOOST_AUTO_TEST_CASE(boring_in_time_chatters_where_the_lobes_say) {
  Random random(2);
  for (int trial = 0; trial < 6; ++trial) {
    const double speed = random.between(3000, 9000);
    const std::string text =
        bar + "body = 'tool'\n" + section(200, 25) +
        "[[support]]\ntype = 'clamped'\nface = 'start'\n[modes]\ncount = 2\n" +
        (trial % 2 == 0
             ? ""
             : "[[absorber]]\nat = [0, 0, 170]\nmass = 0.05\nstiffness = 3e5\ndamping = 20\n") +
        fmt::format("[tool]\nradial_coefficient = 6e8\ntangential_coefficient = "
                    "15e8\n[cut]\nprocess = 'boring'\nat = [0, 0, 200]\n"
                    "normal = [3, 4, 0]\nspeed_direction = [-4, 3, 0]\nfeed_per_tooth = "
                    "0.1\nspindle_speed = '{0} rpm'\n"
                    "[stability]\nspindle_speeds = ['{0} rpm']\n",
                    speed);
    const double limit = Run(text).limit().depth;
    for (const double factor : {0.9, 1.1}) {
      const Run run(text + "[transient]\nrevolutions = 400",
                    {fmt::format("cut.axial_depth={}", 1000 * factor * limit)});
      BOOST_TEST(run.verdict().chatter == (factor > 1));
      if (factor < 1)
        CHECK_NEAR(run.verdict().mean_force.dot(Vec3(0.6, 0.8, 0)), -6e8 * factor * limit * 1e-4,
                   1e-3);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_boring_edge_moves_with_its_own_point_however_deep_the_cut) {
  // So the limit is inversely proportional to the coefficient, even where it is a good part of the
  // bar's length.
  const std::string text =
      bar + "body = 'tool'\n" + section(200, 25) + clamp +
      "[tool]\nradial_coefficient = 6e8\n[cut]\nprocess = 'boring'\nat = [0, 0, 120]\n"
      "normal = [1, 0, 0]\n[stability]\nspindle_speeds = ['3000 rpm']\nmax_depth = 500\nrecommend "
      "= false\n";
  const double deep = Run(text, {"tool.radial_coefficient=6e6"}).limit().depth;
  BOOST_TEST(deep > 0.02);
  CHECK_NEAR(deep, 100 * Run(text).limit().depth, 1e-3);
}

BOOST_AUTO_TEST_CASE(every_copy_of_a_repeated_mode_is_found) {
  const auto bars = [](int n) {
    std::string text = "tolerance = 0.1\n";
    for (int k = 0; k < n; ++k)
      text += fmt::format("[[part]]\nname = \"bar{0}\"\nshape = \"bar\"\nmaterial = \"6061-T6\"\n"
                          "start = [{1}, 0, 0]\nsection = [{{ length = 200, diameter = 10 }}]\n"
                          "[[support]]\npart = \"bar{0}\"\ntype = \"clamped\"\nface = \"start\"\n",
                          k, 20 * k);
    return test::Run(text + "[modes]\ncount = 16\n");
  };
  const test::Run one = bars(1);
  const test::Run seven = bars(7);
  CHECK_NEAR(seven.frequency(13), one.frequency(0), 1e-4);
  CHECK_NEAR(seven.frequency(14), one.frequency(2), 1e-4);
}

BOOST_AUTO_TEST_SUITE_END()
