#include "lenz/core/units.h"
#include "lenz/machining/stability/floquet.h"
#include "support/cases.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

std::string measured_mode(const char* body, const Vec3& direction, double frequency,
                          double stiffness, double ratio) {
  return fmt::format("[[mode]]\nbody = \"{}\"\ndirection = {}\nfrequency = {}\nstiffness = "
                     "{}\ndamping_ratio = {}\n",
                     body, test::toml(direction), frequency, stiffness, ratio);
}

constexpr const char* plain_slot = R"(
[tool]
diameter = 20
teeth = 2
tangential_coefficient = 6e8
radial_coefficient = 2e8
[cut]
direction = "down"
radial_depth = 20
feed_per_tooth = 0.1
)";

constexpr const char* at_5000_rpm =
    "[stability]\nspindle_speeds = [\"5000 rpm\"]\nrecommend = false\n";
constexpr double tool_stiffness = 0.03993 * square(2 * pi * 922);

/// Insperger and Stepan's example.
std::string insperger_slot() {
  return measured_mode("tool", Vec3::UnitX(), 922, tool_stiffness, 0.011) + plain_slot +
         at_5000_rpm;
}

std::string speeds(double from, double to, int n) {
  return fmt::format(R"(stability.spindle_speeds={{ from = "{} rpm", to = "{} rpm", count = {} }})",
                     from, to, n);
}

/// The point of a turning lobe that chatters at r > 1 times ω: one over the delay, and the
/// stiffness of the cut.
std::pair<double, double> turning_boundary(double omega, double stiffness, double ratio, double r,
                                           int lobe) {
  const Complex H = 1 / stiffness / Complex(1 - r * r, 2 * ratio * r);
  return {r * omega / (2 * pi * (lobe + 1) - 2 * std::atan(H.real() / H.imag())),
          -1 / (2 * H.real())};
}

constexpr const char* damped_fin = R"(
[[part]]
shape = "plate"
model = "rigid"
size = [40, 40, 2]
center = [0, 0, -1]
material = "copper"
[[magnet]]
shape = "cuboid"
size = [20, 20, 15]
center = [0, 0, -12]
remanence = 1.4
)";

/// A case without its analysis, and the settings that go with it.
std::pair<std::string, std::vector<std::string>> random_cut(int trial, test::Random& random) {
  const bool eddy = trial % 4 == 0;
  const bool rounded = trial % 3 == 0;
  const int teeth = 2 + trial % 5 % 3;
  std::string text = plain_slot;
  for (int k = 0; k < 1 + trial % 2 + (rounded ? 1 : 0); ++k) {
    const Vec3 direction = random.vector().cwiseProduct(Vec3(1, 1, rounded ? 2 : 0.3));
    text += measured_mode(
        k == 0 ? "workpiece" : "tool", direction, random.between(300, eddy ? 400 : 1000),
        random.between(1e6, eddy ? 1.5e6 : 4e6), random.between(0.005, eddy ? 0.007 : 0.03));
  }
  std::vector<std::string> settings{
      "tolerance=0.1",
      "cut.feed_per_tooth=0.02",
      fmt::format("tool.teeth={}", teeth),
      fmt::format("tool.helix_angle={} deg", trial % 2 == 0 ? 0 : random.between(10, 45)),
      fmt::format("tool.axial_coefficient={}", random.between(0, 1e8)),
      fmt::format("cut.radial_depth={}", random.between(1.5, 20)),
      fmt::format("cut.direction={}", random.between(0, 1) < 0.5 ? "up" : "down"),
      fmt::format("cut.spindle_speed={} rpm", random.between(4000, 16000))};
  if (rounded)
    settings.push_back(fmt::format("tool.corner_radius={}", random.between(1, 5)));
  if (trial % 7 == 2)
    settings.emplace_back("tool.process_damping=2e6");

  if (trial % 11 == 5 && !rounded)
    settings.emplace_back("tool.lead_angle=45 deg");
  return {text + (eddy ? damped_fin : ""), settings};
}

/// The growth per revolution of small motions of `insperger_slot` in half-immersion down-milling,
/// by the leapfrog method on a cutter of slices. `gaps` are in degrees.
double growth_by_time_steps(const std::vector<int>& gaps, double helix, double rpm, double depth) {
  constexpr int per_turn = 3600;
  constexpr int n_slices = 20;
  const double step = 60 / rpm / per_turn;
  const double omega = 2 * pi * 922;
  Matrix factors = Matrix::Zero(per_turn, count(gaps));
  for (int tooth = 0, offset = 0; tooth < count(gaps); offset += gaps[tooth++])
    for (int k = 0; k < per_turn * n_slices; ++k) {
      const double lag = (k % n_slices + 0.5) / n_slices * depth * std::tan(helix) / 0.01;
      const int at = k / n_slices;
      const double angle = (at / 10.0 - offset) * pi / 180 - lag;
      if (std::sin(angle) > 0 && std::cos(angle) < 0)
        factors(at, tooth) +=
            depth / n_slices * std::sin(angle) * (6e8 * std::cos(angle) + 2e8 * std::sin(angle));
    }
  Vector x = Vector::Zero(400 * per_turn);
  x[per_turn] = 1;
  for (int k = per_turn; k + 1 < x.size(); ++k) {
    double force = -tool_stiffness * x[k];
    for (int tooth = 0; tooth < count(gaps); ++tooth)
      force -= factors(k % per_turn, tooth) *
               (x[k] - x[k - 10 * gaps[(tooth + gaps.size() - 1) % gaps.size()]]);
    const double loss = 0.011 * omega * step;
    x[k + 1] = (2 * x[k] - (1 - loss) * x[k - 1] + square(step) * force / 0.03993) / (1 + loss);
  }
  return std::pow(x.tail(10 * per_turn).stableNorm() /
                      x.segment(90 * per_turn, 10 * per_turn).stableNorm(),
                  1.0 / 300);
}

/// A wall that stands 40 mm high, with a magnet beside it.
std::string wall(double thickness) {
  return fmt::format(R"(tolerance = 0.02
[[part]]
shape = "plate"
size = [60, {}, 40]
material = "6061-T6"
damping_ratio = 0.002
[[support]]
type = "clamped"
face = "z-min"
[[magnet]]
shape = "cuboid"
size = [40, 20, 30]
center = [0, 22, 15]
direction = [0, 0, 1]
remanence = 1.4
[modes]
count = 3
)",
                     thickness);
}

} // namespace

BOOST_AUTO_TEST_SUITE(stability)

// The values are those of semi-discretisation.
BOOST_AUTO_TEST_CASE(the_largest_multipliers_of_the_one_mode_slot_are_the_known_ones) {
  for (const auto& [depth, multiplier] :
       {std::pair{0.2, 0.8197}, std::pair{0.5, 1.0739}, std::pair{1.0, 1.4063}})
    CHECK_NEAR(Run(insperger_slot(), {fmt::format("cut.axial_depth={}", depth)})
                   .lobes()
                   .sites[0]
                   .multipliers[0],
               multiplier, 1e-3);
}

BOOST_AUTO_TEST_CASE(transients_agree_with_the_lobes_on_random_cuts) {
  test::Random random(41);
  int n_compared = 0;
  int n_repeated = 0;
  int n_raised_by_magnets = 0;
  for (int trial = 0; trial < 64; ++trial) {
    auto [text, settings] = random_cut(trial, random);
    const std::string speed = settings[7].substr(settings[7].find('=') + 1);
    const Run linear(fmt::format("{}[stability]\nspindle_speeds = [\"{}\"]\n", text, speed),
                     settings);
    const auto limit = linear.lobes().sites[0].limits[0];
    if (!limit)
      continue;
    ++n_compared;
    const auto bare = linear.results.responses.back().lobes.value().sites[0].limits[0];
    n_raised_by_magnets += bare && bare->depth < 0.9 * limit->depth ? 1 : 0;
    for (const double factor : {0.9, 1.1}) {
      settings.push_back(fmt::format("cut.axial_depth={}", 1000 * factor * limit->depth));
      // A run that disagrees is repeated with finer steps and a gentler entry: where the multiplier
      // hardly changes with depth the steps matter, and a jolt can start chatter in a stable cut.
      machining::Verdict verdict = Run(text + "[transient]\nrevolutions = 200", settings).verdict();
      if (verdict.chatter != (factor > 1)) {
        ++n_repeated;
        verdict =
            Run(text + "[transient]\nrevolutions = 2000\nsteps_per_revolution = 1200", settings)
                .verdict();
      }
      BOOST_TEST(verdict.chatter == (factor > 1), "trial " << trial << " at " << factor);
    }
  }
  BOOST_TEST_MESSAGE(n_compared << " cuts, " << n_repeated << " runs repeated");
  BOOST_TEST(n_compared >= 50);
  BOOST_TEST(n_repeated <= 3);
  // The stable transients of these cuts would chatter if they left the eddy currents out.
  BOOST_TEST(n_raised_by_magnets >= 3);
}

BOOST_AUTO_TEST_CASE(uneven_pitch_and_a_helix_give_the_growth_of_plain_time_steps) {
  for (const double rpm : {5200, 9100}) {
    const Run run(insperger_slot(),
                  {"tool.teeth=3", R"(tool.pitch=["100 deg", "120 deg", "140 deg"])",
                   "tool.helix_angle=40 deg", "cut.radial_depth=10", "cut.axial_depth=1.2",
                   fmt::format("stability.spindle_speeds=[\"{} rpm\"]", rpm)});
    CHECK_NEAR(run.lobes().sites[0].multipliers[0],
               growth_by_time_steps({100, 120, 140}, 40 * pi / 180, rpm, 1.2e-3), 0.005);
  }
}

BOOST_AUTO_TEST_CASE(a_tooth_that_stands_out_by_more_than_the_feed_cuts_alone) {
  const std::string range = speeds(5000, 20000, 4);
  const Run alone(insperger_slot(), {"tool.teeth=1", range});
  const Run run(insperger_slot(), {"tool.runout=[0, 0.11]", range});
  for (int k = 0; k < 4; ++k)
    CHECK_NEAR(run.limit(k).depth, alone.limit(k).depth, 1e-3);
}

// A helix makes islands of period doubling, with stable depths above them.
BOOST_AUTO_TEST_CASE(the_search_finds_what_a_fine_grid_finds_and_steps_over_no_island) {
  const Run run(insperger_slot(), {"cut.radial_depth=1", "tool.teeth=4", "tool.helix_angle=45 deg",
                                   speeds(5000, 10000, 51)});
  const model::Case& model = run.model;
  const machining::Floquet method(run.vibration().system, model.tool.value(), model.cut.value(),
                                  {run.vibration().basis, run.vibration().system, model.structure,
                                   model.tool.value(), model.cut.value(), 0, 0.02, Communicator()});
  int n_islands = 0;
  for (int k = 0; k < 51; ++k) {
    const double speed = model.stability.value().spindle_speeds[k];
    double first = 1;
    for (int step = 0; step <= 200; ++step) {
      const double depth = 0.02 * std::pow(1.02, step - 200);
      const bool unstable = method.multiplier(speed, depth) > 1;
      first = unstable ? std::min(first, depth) : first;
      if (!unstable && depth > first) {
        ++n_islands;
        break;
      }
    }
    const double found = run.lobes().sites[0].limits[k].value_or(machining::Limit{1}).depth;
    CHECK_NEAR(found, first / 1.01, 0.011);
  }
  BOOST_TEST(n_islands > 0);
}

BOOST_AUTO_TEST_CASE(boring_has_the_closed_form_limit_and_lobes) {
  const std::string text = measured_mode("tool", Vec3::UnitX(), 500, 3e6, 0.02) + R"([tool]
radial_coefficient = 5.8e8
[cut]
process = "boring"
normal = [0.6, 0.8, 0]
[stability])";
  const double coefficient = 5.8e8 * 0.36;
  const machining::Limit lowest = Run(text).lobes().at_any_speed.value();
  CHECK_NEAR(lowest.depth, 2 * 3e6 * 0.02 * 1.02 / coefficient, 1e-3);
  for (const auto& [r, lobe] : {std::pair{1.01, 0}, std::pair{1.05, 2}, std::pair{1.015, 12}}) {
    const auto [rate, stiffness] = turning_boundary(1000 * pi, 3e6, 0.02, r, lobe);
    const Run run(text, {fmt::format("stability.spindle_speeds=[\"{} rpm\"]", 60 * rate)});
    CHECK_NEAR(run.limit().depth, stiffness / coefficient, 3e-3);
    CHECK_NEAR(run.limit().frequency, 500 * r, 1e-4);
  }
  const Run oblique(text,
                    {"tool.tangential_coefficient=1e9", "cut.speed_direction=[0.8, -0.6, 0]"});
  CHECK_NEAR(oblique.lobes().at_any_speed.value().depth,
             2 * 3e6 * 0.02 * 1.02 / (coefficient + 4.8e8), 1e-3);
}

// Four teeth in a slot have constant directional factors, so the mean is exact: it is turning with
// the radial coefficient.
BOOST_AUTO_TEST_CASE(both_methods_give_the_turning_lobes_for_four_teeth_in_a_slot) {
  const auto [rate, stiffness] = turning_boundary(2 * pi * 922, tool_stiffness, 0.011, 1.02, 2);
  for (const char* method : {"floquet", "zero_order"}) {
    const Run run(insperger_slot(),
                  {"tool.teeth=4", fmt::format("stability.method={}", method),
                   fmt::format("stability.spindle_speeds=[\"{} rpm\"]", 15 * rate)});
    CHECK_NEAR(run.limit().depth, stiffness / 2e8, 3e-3);
    CHECK_NEAR(run.limit().frequency, 922 * 1.02, 1e-4);
  }
}

BOOST_AUTO_TEST_CASE(the_methods_agree_in_three_directions_when_the_force_is_nearly_steady) {
  const std::string text = insperger_slot() + measured_mode("tool", {0, 1, 0.2}, 870, 2e6, 0.02) +
                           measured_mode("workpiece", {0.3, 0, 1}, 400, 1e6, 0.02);
  std::vector<std::string> settings{"tool.teeth=32", "tool.type=ball", "tool.process_damping=1e5",
                                    speeds(2000, 6000, 5)};
  const Run floquet(text, settings);
  settings.emplace_back("stability.method=zero_order");
  const Run zero_order(text, settings);
  for (int k = 0; k < 5; ++k)
    CHECK_NEAR(zero_order.limit(k).depth, floquet.limit(k).depth, 0.005);
}

BOOST_AUTO_TEST_CASE(process_damping_acts_although_runout_lifts_a_tooth_for_part_of_its_arc) {
  const auto limit = [](const char* runout, double process_damping) {
    return Run(insperger_slot(), {"tool.diameter=10", "cut.direction=up", "cut.radial_depth=2.5",
                                  "cut.feed_per_tooth=0.05", fmt::format("tool.runout={}", runout),
                                  fmt::format("tool.process_damping={}", process_damping)})
        .limit(0)
        .depth;
  };
  // Whichever tooth stands out, it is the same cutter.
  CHECK_NEAR(limit("[0, 0.01]", 2e5), limit("[0.01, 0]", 2e5), 0.01);
  BOOST_TEST(limit("[0, 0.01]", 2e5) > 1.05 * limit("[0, 0.01]", 0));
}

BOOST_AUTO_TEST_CASE(at_the_end_of_a_pass_a_wall_rings_and_is_damped_like_a_thinner_one) {
  const Run run(wall(2) + plain_slot + at_5000_rpm,
                {"tool.diameter=2", "cut.radial_depth=0.5", "cut.axial_depth=40",
                 "stability.max_depth=2", "stability.positions=3", "cut.direction=up",
                 "cut.path=[[-35, -1.5], [35, -1.5]]"});
  const std::vector<machining::SiteLobes>& sites = run.lobes().sites;
  for (const auto& [site, thickness] : {std::pair{0, 2.0}, std::pair{2, 1.5}}) {
    const dynamics::CoupledMode expected = Run(wall(thickness)).results.responses[0].modes[0];
    BOOST_TEST(expected.damping_ratio > 0.0021);
    CHECK_NEAR(sites[site].modes[0].omega, expected.omega, 0.01);
    // What is left lies a little nearer to the magnet than the thinner wall does.
    CHECK_NEAR(sites[site].modes[0].damping_ratio - 0.002, expected.damping_ratio - 0.002, 0.05);
  }
  BOOST_TEST(sites[1].modes[0].omega < sites[0].modes[0].omega);
  BOOST_TEST(sites[1].modes[0].omega > sites[2].modes[0].omega);
}

BOOST_AUTO_TEST_CASE(lobes_of_a_flexible_wall_and_tool_together_agree_with_the_transient) {
  const std::string text =
      plain_slot + measured_mode("tool", {0.3, 1, 0}, 1500, 2e6, 0.02) + R"([[part]]
shape = "plate"
size = [100, 4, 40]
material = "6061-T6"
damping_ratio = 0.02
[[support]]
type = "clamped"
face = "z-min"
[modes]
count = 4
)";
  std::vector<std::string> settings{"tool.diameter=10", "tool.helix_angle=30 deg",
                                    "cut.radial_depth=2", "cut.spindle_speed=5000 rpm"};
  const auto place = [](double depth) { return fmt::format("cut.at=[30, 5, {}]", 20 - depth); };
  settings.push_back(place(0));
  const double limit = 1000 * Run(text + at_5000_rpm, settings).limit().depth;
  for (const double factor : {0.95, 1.05}) {
    settings.insert(settings.end(),
                    {place(factor * limit), fmt::format("cut.axial_depth={}", factor * limit)});
    BOOST_TEST(Run(text + "[transient]\nrevolutions = 100", settings).verdict().chatter ==
               (factor > 1));
  }
}

BOOST_AUTO_TEST_CASE(the_limit_turns_with_the_path_and_a_corner_is_no_chatter) {
  const std::vector<std::string> settings{"cut.radial_depth=2", "cut.axial_depth=0.3",
                                          "cut.spindle_speed=5000 rpm"};
  const Run run(insperger_slot() + "positions = 2\n[transient]",
                {settings[0], settings[1], settings[2], "cut.path=[[0, 0], [30, 0], [30, 30]]"});
  CHECK_NEAR(run.limit().depth, Run(insperger_slot(), settings).limit().depth, 1e-3);
  CHECK_NEAR(run.lobes().sites[1].limits[0].value().depth,
             Run(insperger_slot(), {settings[0], "mode.0.direction=[0, 1, 0]"}).limit().depth,
             1e-3);
  BOOST_TEST(!run.verdict().chatter);
}

BOOST_AUTO_TEST_SUITE_END()
