#include "lenz/dynamics/stepper.h"
#include "support/cases.h"
#include "support/copper_ring.h"

#include <fmt/format.h>

using namespace lenz;
using test::Run;

namespace {

namespace ring = test::ring;

constexpr const char* magnet_on_axis = R"(
[[magnet]]
shape = "cylinder"
diameter = 20
length = 10
center = [0, 0, 30]
remanence = 1.3
[damping]
frequencies = [500]
)";

/// L / R of a single loop, from its impedance at 500 Hz.
double time_constant(const Run& run, int coordinate) {
  const Complex Z = run.eddy().reported().at(1000 * pi)(coordinate, coordinate);
  return -Z.imag() / (Z.real() * 1000 * pi);
}

std::string random_layout(test::Random& random) {
  std::string text = R"(tolerance = 0.05
[[part]]
shape = "plate"
size = [80, 40, 2]
material = "copper"
damping_ratio = 0.01
[[part]]
shape = "tube"
model = "rigid"
inner_diameter = 20
outer_diameter = 24
length = 10
center = [20, 0, -16]
material = "copper"
axis = )" + test::toml(random.vector()) +
                     R"(
[[support]]
part = "part1"
type = "clamped"
face = "x-min"
[[support]]
part = "part2"
type = "clamped"
face = "start"
[modes]
count = 3
)";
  for (const double y : {-10, 10})
    text += fmt::format("[[magnet]]\nshape = \"cuboid\"\nsize = [12, 12, 8]\nremanence = 1.3\n"
                        "center = [{}, {}, 7]\ndirection = {}\n",
                        random.between(0, 40), y, test::toml(random.vector()));
  return text;
}

} // namespace

BOOST_AUTO_TEST_SUITE(self_induction)

BOOST_AUTO_TEST_CASE(a_thin_ring_has_maxwells_inductance) {
  CHECK_NEAR(time_constant(Run(ring::at(0) + magnet_on_axis), 2),
             ring::inductance() / ring::resistance, 0.005);
}

// The sphere reflects each of the ring's odd multipoles.
BOOST_AUTO_TEST_CASE(a_steel_ball_within_a_ring_adds_to_its_inductance) {
  const Run run(ring::at(0) + magnet_on_axis +
                    "[[iron]]\nshape = \"sphere\"\ndiameter = 80\nrelative_permeability = 1000",
                {"magnet.0.center.2=70"});
  double added = 0;
  for (int n = 1; n < 40; n += 2)
    added += mu0 * pi * 0.05 * square(std::assoc_legendre(n, 1, 0.0)) * 999 /
             (n * (1001.0 * n + 1)) * std::pow(0.8, 2 * n + 1);
  CHECK_NEAR(time_constant(run, 2), (ring::inductance() + added) / ring::resistance, 0.005);
}

// The second ring stays still, and only carries what the first induces in it.
BOOST_AUTO_TEST_CASE(two_rings_have_maxwells_mutual_inductance) {
  const Run run(ring::at(0) + ring::at(-10) + magnet_on_axis);
  const Complex own(ring::resistance, 1000 * pi * ring::inductance());
  const Complex shared(0, 1000 * pi * ring::mutual_inductance(0.01));
  const Complex expected = -shared / (own * own - shared * shared) * ring::resistance *
                           std::sqrt(run.damping()(2, 2) * run.damping()(8, 8));
  BOOST_CHECK_SMALL(std::abs(run.eddy().reported().at(1000 * pi)(2, 8) / expected - 1.0), 0.01);
}

// Four joined bars of 1 × 1 mm make a square frame of side a = 100 mm around a hole. Its
// inductance is (2 μ0 a / π) (ln(a / gmd) − 0.77401).
BOOST_AUTO_TEST_CASE(current_circles_a_hole_with_the_inductance_of_a_square_loop) {
  std::string text = magnet_on_axis;
  for (const auto& [size, center] :
       {std::pair{Vec3(101, 1, 1), Vec3(0, 50, 0)}, std::pair{Vec3(101, 1, 1), Vec3(0, -50, 0)},
        std::pair{Vec3(1, 99, 1), Vec3(50, 0, 0)}, std::pair{Vec3(1, 99, 1), Vec3(-50, 0, 0)}})
    text += fmt::format("[[part]]\nshape = \"plate\"\nmodel = \"rigid\"\nmaterial = \"copper\"\n"
                        "size = {}\ncenter = {}\n",
                        test::toml(size), test::toml(center));
  const Run run(text + R"([[joint]]
parts = ["part1", "part2", "part3", "part4"])");
  const double inductance = 2 * mu0 * 0.1 / pi * (std::log(100 / ring::square_gmd) - 0.77401);
  CHECK_NEAR(time_constant(run, 2), inductance * 58e6 * 1e-6 / 0.4, 0.01);
}

BOOST_AUTO_TEST_CASE(the_reduced_model_is_passive_for_random_layouts) {
  test::Random random(11);
  for (int trial = 0; trial < 3; ++trial) {
    const Run run(random_layout(random));
    const model::Impedance& Z = run.eddy().eddy.impedance;
    BOOST_REQUIRE(Z.order() > 0);
    BOOST_TEST(Z.time_constants.minCoeff() > 0);
    for (const double omega : {0.0, 1e2, 1e4, 1e6})
      for (const Matrix& part : {Z.damping(omega), Z.stiffness(omega)})
        BOOST_TEST(symmetric_eigenpairs(part).values[0] >= -1e-12 * part.norm());
    for (const dynamics::CoupledMode& mode : run.results.responses[0].modes)
      BOOST_TEST(mode.damping_ratio > 0.009);
  }
}

BOOST_AUTO_TEST_CASE(joule_loss_equals_drag_power_at_any_frequency) {
  test::Random random(12);
  const Run run(random_layout(random));
  const eddy::EddyCurrents& eddy = run.eddy().eddy;
  const Matrix J = eddy.currents_at(0, 3000);
  CHECK_NEAR(eddy.conductors->resistance(J, J).trace(), eddy.impedance.damping(3000)(0, 0), 1e-6);
}

BOOST_AUTO_TEST_CASE(the_energy_put_in_is_stored_or_dissipated) {
  test::Random random(13);
  const Run run(random_layout(random));
  const dynamics::System& system = run.results.responses[0].system;
  const Index n = system.size();
  const double step = 0.002 / system.omega[0];
  dynamics::Stepper stepper(system, step);
  double work = 0;
  double heat = 0;
  double eddy_heat = 0;
  for (int k = 1; k <= 10'000; ++k) {
    const Vector force = Vector::Ones(n) * square(std::sin(k * pi / 1000)) * (k < 7000 ? 1 : 0);
    stepper.predict();
    stepper.complete(force);
    const Vector velocity = stepper.state().segment(n, n);
    const Vector z = stepper.state().tail(system.dampers.order()).array() /
                     system.dampers.time_constants.array().sqrt();
    work += step * force.dot(velocity);
    heat += step * 2 * system.damping_ratios.cwiseProduct(system.omega).dot(velocity.cwiseAbs2());
    eddy_heat += step * (z.squaredNorm() + velocity.dot(system.dampers.direct * velocity));
  }
  BOOST_TEST(eddy_heat > 0.01 * work);
  CHECK_NEAR(stepper.state().squaredNorm() / 2 + heat + eddy_heat, work, 1e-4);
}

BOOST_AUTO_TEST_SUITE_END()
