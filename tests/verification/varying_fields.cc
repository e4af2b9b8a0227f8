#include "lenz/dynamics/driven_stepper.h"
#include "support/cases.h"
#include "support/copper_ring.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

constexpr const char* thick_coil = R"([[coil]]
shape = "round"
inner_diameter = 20
outer_diameter = 40
length = 30
turns = 100
current = 2
)";

constexpr const char* oval_coil = R"([[coil]]
shape = "racetrack"
size = [60, 20, 40]
axis = [0, -1, 0]
thickness = 8
corner_radius = 12
current = 500
)";

constexpr const char* any_point = "[field]\npoints = [[0, 0, 0]]\n";

namespace ring = test::ring;

/// A copper strip in a steady field along it and a varying one across and along it.
std::string strip_in(const std::string& variation) {
  return R"(tolerance = 0.03
[[part]]
shape = "plate"
size = [120, 40, 1]
material = "copper"
damping_ratio = 0.05
[[support]]
type = "clamped"
face = "x-min"
[modes]
count = 3
[[uniform_field]]
flux_density = [0.3, 0, 0]
[[uniform_field]]
)" + variation +
         "\n[induced]\npoints = [[60, 0, 0]]\n";
}

const analysis::Induced& induced(const Run& run) {
  return run.results.induced.value();
}

} // namespace

BOOST_AUTO_TEST_SUITE(varying_fields)

BOOST_AUTO_TEST_CASE(a_thick_coil_has_its_closed_form_on_the_axis) {
  const Run run(std::string(thick_coil) + any_point);
  const auto end = [](double z) {
    return z * std::log((0.02 + std::hypot(0.02, z)) / (0.01 + std::hypot(0.01, z)));
  };
  for (const double z : {0.0, 0.015, 0.1})
    CHECK_NEAR(run.results.fields.steady->flux_density({{0, 0, z}})[0].z(),
               mu0 * 200 / (0.01 * 0.03) / 2 * (end(z + 0.015) - end(z - 0.015)), 2e-4);
}

BOOST_AUTO_TEST_CASE(a_racetrack_obeys_amperes_law_and_is_a_dipole_from_afar) {
  const Run run(std::string(oval_coil) + any_point);
  const magnetics::SourceField& field = *run.results.fields.steady;
  // The outer circle goes round the winding, and the inner one lies within it.
  for (const auto& [radius, current] :
       {std::pair{0.015, 500.0}, std::pair{0.003, 500 * 9 * pi / 160}}) {
    double circulation = 0;
    for (int k = 0; k < 200; ++k) {
      const Vec3 outward(std::cos(k * pi / 100), std::sin(k * pi / 100), 0);
      circulation += field.flux_density({Vec3(0.026, 0, 0.002) + radius * outward})[0].dot(
          Vec3::UnitZ().cross(outward) * radius * pi / 100);
    }
    CHECK_NEAR(circulation, mu0 * current, 0.005);
  }
  const double mean_area = 52 * 32 + 64.0 / 3 - (4 - pi) * (64 + 16.0 / 3);
  CHECK_NEAR(field.flux_density({{0, -2, 0}})[0].y(), -mu0 * 500e-6 * mean_area / (2 * pi * 8),
             0.001);
}

BOOST_AUTO_TEST_CASE(the_field_of_a_coil_and_its_core_is_the_curl_of_its_potential) {
  const Run run(std::string(thick_coil) + any_point + R"([[iron]]
shape = "cylinder"
diameter = 16
length = 40
relative_permeability = 200)",
                {"tolerance=0.1"});
  const magnetics::SourceField& field = *run.results.fields.steady;
  test::Random random(31);
  for (int trial = 0; trial < 5; ++trial) {
    const Vec3 point = 0.04 * random.vector().normalized();
    Vec3 curl = Vec3::Zero();
    for (int d = 0; d < 3; ++d) {
      const Vec3 step = 1e-3 * Vec3::Unit(d);
      const Points A = field.vector_potential({point + step, point - step});
      curl += Vec3::Unit(d).cross(A[0] - A[1]) / 2e-3;
    }
    const Vec3 B = field.flux_density({point})[0];
    BOOST_CHECK_SMALL((curl - B).norm() / B.norm(), 0.01);
  }
}

BOOST_AUTO_TEST_CASE(a_ring_in_an_alternating_field_is_an_rl_circuit) {
  const Run run(ring::at(0) + any_point + R"([[uniform_field]]
flux_density = [0, 0, 0.01]
frequency = 2000
phase = "40 deg"
[induced])");
  const Complex s(0, 4000 * pi);
  const Complex applied = std::polar(0.01, 40 * pi / 180);
  const Complex current = -s * applied * ring::area / (ring::resistance + s * ring::inductance());
  const analysis::Harmonic& harmonic = induced(run).harmonics[0];
  CHECK_NEAR(harmonic.joule_loss, std::norm(current) * ring::resistance / 2, 0.005);
  BOOST_CHECK_SMALL(std::abs((harmonic.flux_density[2] - applied) / (mu0 * current / 0.1) - 1.0),
                    0.01);
}

// Thomson's ring: the force is the product of the currents and the slope of the mutual inductance.
BOOST_AUTO_TEST_CASE(an_alternating_coil_repels_a_ring) {
  const Run run(ring::at(0) + R"([[coil]]
shape = "round"
inner_diameter = 99
outer_diameter = 101
length = 1
center = [0, 0, -20]
current = 100
frequency = 2000
[induced])");
  const auto mutual = ring::mutual_inductance;
  const Complex s(0, 4000 * pi);
  const Complex current = -s * mutual(0.02) * 100.0 / (ring::resistance + s * ring::inductance());
  const Complex expected = 50.0 * current * (mutual(0.0201) - mutual(0.0199)) / 2e-4;
  const dynamics::Periodic& force = induced(run).harmonics[0].net_force;
  CHECK_NEAR(force.mean[2], expected.real(), 0.01);
  BOOST_CHECK_SMALL(std::abs(force.second[2] / expected - 1.0), 0.01);
}

BOOST_AUTO_TEST_CASE(a_collapsing_field_heats_a_ring_as_its_circuit_does) {
  const Run run(ring::at(0) + R"([[uniform_field]]
flux_density = [0, 0, 0.1]
decay_time = "0.1 ms"
[induced]
duration = "1 ms")");
  const dynamics::DrivenRecord& record = induced(run).history.value();
  CHECK_NEAR(record.step * record.joule_loss.sum(),
             square(0.1 * ring::area) / (2 * (ring::resistance * 1e-4 + ring::inductance())),
             0.005);
}

BOOST_AUTO_TEST_CASE(a_history_settles_into_the_steady_state) {
  const Run run(strip_in("flux_density = [0.02, 0, 0.02]\nfrequency = 50\nphase = \"90 deg\"") +
                "duration = 1");
  const dynamics::Periodic& steady = induced(run).harmonics[0].displacements;
  const dynamics::DrivenRecord& record = induced(run).history.value();
  for (Index k = record.outputs.rows() - 200; k < record.outputs.rows(); k += 20) {
    const Complex turn = std::polar(1.0, 100 * pi * record.step * static_cast<double>(k));
    const double expected =
        steady.mean[2] + (steady.first[2] * turn + steady.second[2] * turn * turn).real();
    BOOST_CHECK_SMALL((record.outputs(k, 2) - expected) / std::abs(steady.first[2]), 0.02);
  }
}

BOOST_AUTO_TEST_CASE(a_source_that_is_turned_down_damps_like_a_weaker_one) {
  const std::string history = "history = [[0, -0.5]]";
  const Run turned(strip_in("flux_density = [0.2, 0.2, 0]\n" + history) + "duration = 1");
  const Run weaker(strip_in("flux_density = [-0.1, -0.1, 0]\nhistory = [[0, 1]]") + "duration = 1");
  dynamics::System steady = weaker.results.responses[0].system;
  steady.drive.reset();
  const double step = 0.02 / steady.omega[0];
  dynamics::DrivenStepper driven(turned.results.responses[0].system, step);
  dynamics::DrivenStepper plain(steady, step);
  for (int k = 0; k < 1000; ++k)
    for (dynamics::DrivenStepper* stepper : {&driven, &plain}) {
      stepper->predict();
      stepper->complete(Vector::Unit(steady.size(), 0) * (k < 100 ? 1 : 0));
    }
  CHECK_NEAR(driven.structure().state().head(steady.size()).norm(),
             plain.structure().state().head(steady.size()).norm(), 0.005);
}

// Once the field has collapsed, nothing puts energy in.
BOOST_AUTO_TEST_CASE(the_energy_left_by_a_switch_is_stored_or_dissipated) {
  const Run run(strip_in("flux_density = [0.1, 0, 0.1]\nhistory = [[0, 1], [2e-4, 0]]") +
                    "duration = 0.1",
                {"part.0.damping_ratio=0"});
  dynamics::System system = run.results.responses[0].system;
  system.damping_ratios.setZero();
  dynamics::DrivenStepper stepper(system, 1e-6);
  const auto stored = [&] {
    return stepper.structure().state().squaredNorm() / 2 + stepper.magnetic_energy();
  };
  double first = 0;
  double heat = 0;
  for (int k = 0; k < 20'000; ++k) {
    const double before = stepper.joule_loss();
    stepper.predict();
    stepper.complete(Vector::Zero(system.size()));
    if (k == 300)
      first = stored();
    heat += k > 300 ? 1e-6 * (before + stepper.joule_loss()) / 2 : 0;
  }
  BOOST_TEST(heat > 0.1 * first);
  CHECK_NEAR(stored() + heat, first, 1e-3);
}

BOOST_AUTO_TEST_SUITE_END()
