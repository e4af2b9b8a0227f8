#include "lenz/dynamics/driven_stepper.h"
#include "support/cases.h"

#include <fmt/format.h>

using namespace lenz;
using namespace lenz::test;

BOOST_AUTO_TEST_SUITE(dampers)

namespace {

/// 1 kg at 1000 rad/s.
std::string host(double damping_ratio) {
  return fmt::format("[[mode]]\nbody = 'tool'\ndirection = [1, 0, 0]\nfrequency = {}\nmass = "
                     "1\ndamping_ratio = {}\n",
                     500 / pi, damping_ratio);
}

const std::string host_frf = "[[frf]]\ndirection = [1, 0, 0]\nfrequencies = [0, 100, 150, 200]\n";
const std::string boring = "[tool]\nradial_coefficient = 1e9\n[stability]\n[cut]\nprocess = "
                           "'boring'\nnormal = [1, 0, 0]\n";

/// 0.1233 kg.
const std::string rod = R"([[part]]
name = 'rod'
shape = 'bar'
theory = 'euler_bernoulli'
material = { youngs_modulus = 2e11, poisson_ratio = 0.3, density = 7850 }
section = [{ length = 200, diameter = 10 }]
[[support]]
part = 'rod'
type = 'clamped'
face = 'start'
[modes]
count = 4
)";
constexpr double rod_mass = 7850 * pi * 25e-6 * 0.2;

const std::string plate = "[[part]]\nname = 'plate'\nshape = 'plate'\nmodel = 'rigid'\nsize = [60, "
                          "50, 3]\nmaterial = 'copper'\n";
const std::string magnet = "[[magnet]]\nshape = 'cuboid'\nsize = [12, 10, 6]\ncenter = [8, 3, "
                           "6]\ndirection = [1, 0, 3]\nremanence = 1.3\n";

const dynamics::System& system_of(const Run& run) {
  return run.results.responses[0].system;
}

/// Compares the first FRF with a function of s.
template <typename Expected>
void check_receptance(const Run& run, const Expected& expected, double tolerance) {
  const dynamics::FrequencyResponse& H = run.results.responses[0].frfs[0];
  for (Index k = 0; k < H.frequencies.size(); ++k)
    BOOST_CHECK_SMALL(
        std::abs(H.receptance[k] / expected(Complex(0, 2 * pi * H.frequencies[k])) - 1.0),
        tolerance);
}

} // namespace

BOOST_AUTO_TEST_CASE(an_absorber_a_spring_and_dashpots_give_the_receptance_of_two_masses) {
  const Run run(host(0.01) + host_frf +
                "[[absorber]]\nname = 'a'\nmass = 0.1\nstiffness = 9e4\ndamping = 12\n"
                "[[dashpot]]\nagainst = 'a'\ndamping = 8\n[[dashpot]]\ndamping = "
                "30\n[[spring]]\nstiffness = 2e5\n");
  check_receptance(
      run,
      [](Complex s) {
        const Complex link = 9e4 + 20.0 * s;
        return 1.0 / (s * s + 50.0 * s + 1.2e6 + link * 0.1 * s * s / (link + 0.1 * s * s));
      },
      1e-9);
  BOOST_TEST(run.results.responses[0].modes.size() == 2);
  BOOST_TEST(run.results.responses[1].modes.size() == 1);
}

BOOST_AUTO_TEST_CASE(an_absorber_on_a_free_part_swings_with_their_reduced_mass) {
  const Run run(plate + "[modes]\n[[absorber]]\nat = [0, 0, 0]\nmass = 0.05\nstiffness = 1e4\n");
  BOOST_TEST_REQUIRE(run.results.responses[0].modes.size() == 1);
  CHECK_NEAR(square(run.results.responses[0].modes[0].omega), 1e4 * (1 / 0.05 + 1 / (8890 * 9e-6)),
             1e-6);
}

// Two modes each way would not do without the residual ones: this dashpot nearly pins the tip.
BOOST_AUTO_TEST_CASE(a_strong_dashpot_on_a_rod_matches_the_exact_beam) {
  const Run run(rod + "[[dashpot]]\nat = [0, 0, 200]\ndamping = 300\n[[frf]]\nat = [0, 0, "
                      "200]\ndirection = [0, 1, 0]\nfrequencies = [50, 400, 700, 850]");
  check_receptance(
      run,
      [](Complex s) {
        const double EI = 2e11 * pi * 1e-8 / 64;
        const double x = std::pow(rod_mass * 0.008 * std::norm(s) / EI, 0.25);
        const double H = 0.008 / (EI * x * x * x) *
                         (std::sin(x) * std::cosh(x) - std::cos(x) * std::sinh(x)) /
                         (1 + std::cos(x) * std::cosh(x));
        return 1.0 / (1 / H + 300.0 * s);
      },
      0.01);
}

// Spread like the mass, they leave the modes' shapes as they are.
BOOST_AUTO_TEST_CASE(a_film_and_a_bearing_along_a_whole_rod_act_by_their_formulas) {
  const std::string whole = "at = [0, 0, 100]\nlength = 200\nclearance = 0.5\nviscosity = '1 cP'\n";
  const double omega = 2 * pi * Run(rod).frequency(0);
  const auto check = [&](const std::string& text, double stiffness, double damping) {
    const dynamics::CoupledMode mode = Run(rod + text).results.responses[0].modes[0];
    CHECK_NEAR(square(mode.omega), square(omega) + stiffness / rod_mass, 1e-3);
    CHECK_NEAR(2 * mode.damping_ratio * mode.omega, damping / rod_mass, 2e-3);
  };
  check("[[squeeze_film]]\n" + whole, 0, 6 * pi * 1e-3 * 1000 * 0.2);
  check("[[squeeze_film]]\nfilm = 'full'\n" + whole, 0, 12 * pi * 1e-3 * 1000 * 0.2);
  check("[[hydrostatic_bearing]]\npressure = '1 bar'\n"
        "at = [0, 0, 100]\nlength = 200\nclearance = 0.5\nviscosity = 5e-5\ndiameter = 6",
        1e5 * 0.006 * 0.2 / 1e-3, pi * 5e-5 * 0.003 * 6.4e7);
}

// Bar and sleeve have the same shape of mode, so the film is one dashpot between two masses.
BOOST_AUTO_TEST_CASE(a_film_to_a_sleeve_couples_their_modes) {
  const Run run(rod + R"([[part]]
    name = 'sleeve'
    shape = 'bar'
    theory = 'euler_bernoulli'
    material = { youngs_modulus = 2e11, poisson_ratio = 0.3, density = 7850 }
    section = [{ length = 200, diameter = 14, inner_diameter = 11 }]
    [[support]]
    part = 'sleeve'
    type = 'clamped'
    face = 'start'
    [[squeeze_film]]
    part = 'rod'
    against = 'sleeve'
    at = [0, 0, 100]
    length = 200
    clearance = 0.5
    viscosity = 0.01)");
  const double c = 6 * pi * 0.01 * 1000 * 0.2;
  for (const int k : {0, 2}) {
    const dynamics::CoupledMode& mode = run.results.responses[0].modes[k];
    const Complex s(-mode.damping_ratio * mode.omega, mode.damped_omega());
    const Complex inner = rod_mass * (s * s + square(2 * pi * run.frequency(0)));
    const Complex outer = 0.75 * rod_mass * (s * s + square(2 * pi * run.frequency(2)));
    BOOST_CHECK_SMALL(std::abs(1.0 + c * s * (1.0 / inner + 1.0 / outer)), 5e-3);
  }
}

BOOST_AUTO_TEST_CASE(the_causal_layer_keeps_its_loss_factor_over_its_band) {
  Random random(1);
  for (int trial = 0; trial < 40; ++trial) {
    const double eta = trial == 0 ? 2 : std::exp(random.between(-7, 0.69));
    const model::Relaxation law(eta);
    const auto stiffness = [&](double omega) {
      const Complex s(0, omega);
      return law.at_rest + (law.weights.array() * s / (s + law.rates.array())).sum();
    };
    BOOST_TEST(law.at_rest > 0);
    BOOST_CHECK_SMALL(std::abs(stiffness(1) - Complex(1, eta)), 1e-6);
    const Complex K = stiffness(std::exp(random.between(std::log(0.7), std::log(20))));
    CHECK_NEAR(K.imag() / K.real(), eta, 0.2);
  }
}

BOOST_AUTO_TEST_CASE(a_layer_has_its_complex_stiffness_in_frequency_and_in_time) {
  const Run run(host(0.01) +
                "[[frf]]\ndirection = [1, 0, 0]\nfrequencies = [150]\n[[viscoelastic_layer]]\n"
                "area = '1 cm^2'\nthickness = 2\nmodulus = '1 MPa'\nloss_factor = "
                "0.8\npreload_factor = 3\nfrequency = 150\n");
  const auto expected = [](Complex s) {
    return 1.0 / (s * s + 20.0 * s + 1e6 + 4.5e5 * Complex(1, 0.8));
  };
  check_receptance(run, expected, 1e-5);
  dynamics::DrivenStepper stepper(system_of(run), 1 / (150.0 * 200));
  Complex phasor = 0;
  for (int step = 0; step < 200 * 30; ++step) {
    const double q = stepper.predict()[0];
    phasor += step >= 200 * 29 ? std::polar(0.01, -pi * step / 100) * q : 0;
    stepper.complete(Vector::Constant(1, std::cos(pi * step / 100)));
  }
  BOOST_CHECK_SMALL(std::abs(phasor / expected(Complex(0, 300 * pi)) - 1.0), 2e-3);
}

// N. D. Sims, Journal of Sound and Vibration 301 (2007): the troughs of the real part are equal at
// its two fixed points. The optimum lies a little off that, as Den Hartog's does for the magnitude.
BOOST_AUTO_TEST_CASE(tuning_finds_the_closed_form_optimum_of_the_real_part) {
  for (const double mu : {0.02, 0.05, 0.1}) {
    const std::string text =
        host(1e-5) + boring +
        fmt::format("[[absorber]]\nmass = {}\nstiffness = 300\ndamping = 0.1\n", mu);
    const Run run(text + "[tuning]\nstiffness = [1e2, 1e7]\ndamping = [0.1, "
                         "500]\nstiffness_factors = [0.98, 1.02]\ndamping_factors = [0.9, 1.1]");
    const model::Absorber& tuned = run.results.settings.absorbers[0];
    const double ratio = std::sqrt((mu + 2 + std::sqrt(2 * mu + mu * mu)) / (2 * square(1 + mu)));
    CHECK_NEAR(std::sqrt(tuned.stiffness / mu) / 1000, ratio, 5e-3);
    CHECK_NEAR(tuned.damping / (2 * std::sqrt(tuned.stiffness * mu)),
               std::sqrt(3 * mu / (8 * (1 + mu))), 0.05);
    const analysis::Tuning tuning = run.results.tuning.value_or(analysis::Tuning());
    const Run closed_form(text,
                          {fmt::format("absorber.0.stiffness={}", mu * 1e6 * square(ratio)),
                           fmt::format("absorber.0.damping={}",
                                       2000 * mu * ratio * std::sqrt(3 * mu / (8 * (1 + mu))))});
    CHECK_NEAR(tuning.depth, closed_form.lobes().at_any_speed.value_or(machining::Limit()).depth,
               0.02);
    for (const analysis::Tuning::Point& point : tuning.map)
      BOOST_TEST(point.depth < tuning.depth);
  }
}

BOOST_AUTO_TEST_CASE(a_magnet_that_its_conductor_carries_adds_no_damping) {
  const std::string rest = "relative_permeability = 1.05\n[damping]\nfrequencies = [300]\n";
  const double fixed = Run(plate + magnet + rest).damping().norm();
  BOOST_TEST(fixed > 0);
  const Run carried(plate + magnet + "carried_by = 'plate'\ndensity = 7500\n" + rest);
  BOOST_CHECK_SMALL(carried.damping().norm() + carried.damping(300).norm(), 1e-20 * fixed);
  BOOST_TEST(carried.warnings.text == "");
}

BOOST_AUTO_TEST_CASE(what_carries_a_magnet_takes_the_reaction_and_the_mass) {
  const Matrix C = Run(plate + magnet + "[damping]", {"tolerance=0.001"}).damping();
  const std::string arm = "[[part]]\nname = 'arm'\nshape = 'plate'\nmodel = 'rigid'\nsize = [20, "
                          "20, 2]\ncenter = [8, 3, 10]\n"
                          "material = { conductivity = 0, density = 1000 }\n";
  const Run run(
      plate + arm + magnet +
      "carried_by = 'arm'\ndensity = 7500\n[damping]\n[modes]\ncount = 12\n"
      "[[support]]\npart = 'arm'\ntype = 'spring'\nface = 'z-max'\nstiffness = [1e6, 1e6, 1e4]");
  Matrix relative(6, 12);
  relative << Matrix::Identity(6, 6), -Matrix::Identity(6, 6);
  relative.topRightCorner(3, 3) = cross_matrix(Vec3(-0.008, -0.003, -0.01));
  const Matrix expected = relative.transpose() * C * relative;
  for (int k = 0; k < 12; ++k)
    CHECK_NEAR(run.damping()(k, k), expected(k, k), 0.01);
  CHECK_NEAR(run.damping()(2, 8), expected(2, 8), 0.01);
  const Vector squares = run.vibration().system.omega.cwiseAbs2();
  BOOST_CHECK_SMALL((squares.array() * (8e-4 + 7500 * 7.2e-7) / 1e4 - 1).abs().minCoeff(), 1e-6);
}

BOOST_AUTO_TEST_CASE(a_magnet_on_an_absorber_is_damped_as_the_plate_would_be) {
  const double c = Run(plate + magnet + "[damping]").damping()(2, 2);
  const Run run("self_induction = false\n" + host(0.01) + plate + "body = 'tool'\n" + magnet +
                "carried_by = 'a'\n[[absorber]]\nname = 'a'\nat = [8, 3, 0]\nmass = "
                "0.01\nstiffness = 100\n[modes]");
  const dynamics::CoupledMode& mode = run.results.responses[0].modes[0];
  CHECK_NEAR(2 * mode.damping_ratio * mode.omega * 0.01, c, 0.01);
  // Across the absorber's direction, the magnet goes with its host.
  CHECK_NEAR(run.results.responses[0].modes[1].damping_ratio, 0.01, 1e-9);
}

BOOST_AUTO_TEST_CASE(a_bingham_damper_takes_four_f_over_k_a_cycle_and_then_sticks) {
  const Run run(host(0) + "[[mr_damper]]\nyield_force = [[0, 0], [2, 2]]\n[mr]\ncurrent = "
                          "1\namplitude = '20 um'\n[modes]");
  CHECK_NEAR(run.results.responses[0].modes[0].damping_ratio, 4 / (pi * 1000 * 2e-5) / 2000, 1e-9);
  // A sudden 20.5 N first swings it to 2 (20.5 − 1) µm, and it stops within 1 µm of 20.5.
  constexpr int per_cycle = 200;
  dynamics::DrivenStepper stepper(system_of(run), 2 * pi / (1000 * per_cycle));
  Vector x(20 * per_cycle);
  for (double& value : x) {
    value = 1e6 * stepper.predict()[0];
    stepper.complete(Vector::Constant(1, 20.5));
  }
  for (int cycle = 0; cycle < 4; ++cycle)
    CHECK_NEAR(x.segment(cycle * per_cycle + 20, per_cycle - 40).maxCoeff(), 39 - 4 * cycle, 5e-3);
  BOOST_CHECK_SMALL(x.tail<1>()[0] - 20.5, 1.0);
  BOOST_CHECK_SMALL(x.tail(per_cycle).maxCoeff() - x.tail(per_cycle).minCoeff(), 0.01);
}

// The limit of one mode at any speed is 2 k ζ (1 + ζ) / K, and at 60 rpm the lobes lie on it.
BOOST_AUTO_TEST_CASE(the_least_current_of_a_coil_gives_the_damping_that_the_cut_needs) {
  const Run run(host(0.01) + boring + R"(axial_depth = 0.1
    spindle_speed = '60 rpm'
    [[coil]]
    name = 'coil'
    shape = 'round'
    inner_diameter = 39
    outer_diameter = 41
    length = 2
    turns = 1000
    current = 1
    [[mr_damper]]
    field_at = [0, 0, 0]
    area = '1 cm^2'
    yield_stress = [[0, 0], [0.1, '20 kPa']]
    [mr]
    coil = 'coil'
    amplitude = '10 um'
    max_current = 3)");
  const double force_per_ampere = 1e-4 * 2e5 * mu0 * 1000 / 0.04;
  CHECK_NEAR(run.results.settings.yield_forces[0], force_per_ampere, 2e-3);
  const double zeta = (std::sqrt(1 + 4 * 0.05) - 1) / 2;
  CHECK_NEAR(run.results.current_search.value_or(analysis::CurrentSearch()).least.value_or(0),
             2000 * (zeta - 0.01) * pi * 1000 * 1e-5 / 4 / force_per_ampere, 0.01);
}

BOOST_AUTO_TEST_CASE(every_damper_moves_the_milling_limit_and_the_transient_alike) {
  const std::string cut = R"([tool]
    diameter = 10
    teeth = 2
    tangential_coefficient = 7e8
    radial_coefficient = 2e8
    tip = [0, 0, 200]
    [cut]
    direction = 'down'
    radial_depth = 3
    feed_per_tooth = 0.002
    spindle_speed = '7500 rpm'
    [stability]
    spindle_speeds = ['7500 rpm']
    )";
  const std::vector<std::string> tool{"part.0.body=tool", "part.0.damping_ratio=0.01",
                                      "part.0.rotates=true", "modes.count=2"};
  const double bare = Run(rod + cut, tool).limit().depth;
  for (const char* damper :
       {"[[absorber]]\nat = [0, 0, 180]\nmass = 0.003\nstiffness = 3000\ndamping = 1\n",
        "[[squeeze_film]]\nat = [0, 0, 60]\nlength = 60\nclearance = 0.1\nviscosity = 1e-3\n",
        "[[viscoelastic_layer]]\nat = [0, 0, 50]\nlength = 20\nthickness = 1\nmodulus = "
        "2e6\nloss_factor = 1\n"}) {
    const std::string text = fmt::format("{}{}{}", rod, damper, cut);
    const double limit = Run(text, tool).limit().depth;
    // Without the damper, one of the two transients must come out otherwise.
    BOOST_TEST(std::abs(bare / limit - 1) > 0.1);
    for (const double factor : {0.9, 1.1}) {
      std::vector<std::string> settings = tool;
      settings.insert(settings.end(), {fmt::format("cut.axial_depth={}", 1000 * factor * limit),
                                       "transient.revolutions=300"});
      BOOST_TEST(Run(text, settings).verdict().chatter == (factor > 1));
    }
  }
}

BOOST_AUTO_TEST_CASE(dry_friction_holds_a_light_cut_but_not_one_whose_force_is_far_above_it) {
  const std::string text = host(0.01) + R"([[mr_damper]]
    yield_force = [[0, 2]]
    [mr]
    amplitude = '10 um'
    [tool]
    diameter = 10
    teeth = 2
    tangential_coefficient = 7e8
    radial_coefficient = 2e8
    [cut]
    direction = 'down'
    radial_depth = 10
    axial_depth = 1.5
    spindle_speed = '2800 rpm'
    [transient]
    revolutions = 300
    )";
  const Run light(text, {"cut.feed_per_tooth=0.002"});
  BOOST_TEST(!light.verdict().chatter);
  BOOST_TEST(light.verdict(1).chatter);
  BOOST_TEST(Run(text, {"cut.feed_per_tooth=1"}).verdict().chatter);
}

BOOST_AUTO_TEST_SUITE_END()
