// Receptances of masses on springs and dashpots, whose damping is not proportional. Their matrices
// give the answers.

#include "lenz/dynamics/modal_fit.h"
#include "lenz/dynamics/poles.h"
#include "lenz/dynamics/stepper.h"
#include "support/measurements.h"

#include <Eigen/LU>

using namespace lenz;

namespace {

/// A row of masses from a wall. The last one is tapped.
struct Chain {
  std::vector<std::array<double, 3>> links; ///< a mass, with the spring and the dashpot before it

  Complex operator()(double omega) const {
    const int n = count(links);
    ComplexMatrix S = ComplexMatrix::Zero(n, n);
    for (int k = 0; k < n; ++k) {
      const Complex link(links[k][1], omega * links[k][2]);
      S(k, k) += link - square(omega) * links[k][0];
      if (k > 0) {
        S(k - 1, k - 1) += link;
        S(k - 1, k) = S(k, k - 1) = -link;
      }
    }
    return S.inverse()(n - 1, n - 1);
  }

  model::Receptance sampled(double from_hz, double to_hz, Index n) const {
    const Vector omega = 2 * pi * Vector::LinSpaced(n, from_hz, to_hz);
    return {omega, omega.unaryExpr(*this)};
  }

  std::string table(double from_hz, double to_hz) const {
    const auto [omega, values] = sampled(from_hz, to_hz, 600);
    std::string text = "f [rad/s],real [m/N],imag [m/N]\n";
    for (Index k = 0; k < omega.size(); ++k)
      text += fmt::format("{},{},{}\n", omega[k], values[k].real(), values[k].imag());
    return text;
  }
};

/// A tool of 1000 Hz in a spindle that has nearly all the damping.
Chain tool_in_spindle() {
  return {{{1.2, 2.4e7, 2600}, {0.4, 1.2e7, 20}}};
}

/// The same with a stiff tip, whose mode is at 5 kHz.
Chain tool_with_tip() {
  Chain chain = tool_in_spindle();
  chain.links.push_back({0.02, 2e7, 10});
  return chain;
}

/// With four teeth in a slot the force coefficient is constant, Kr a, as in turning.
constexpr const char* four_teeth_in_a_slot = R"([tool]
diameter = 12
teeth = 4
tangential_coefficient = "2000 N/mm^2"
radial_coefficient = "1000 N/mm^2"
[cut]
direction = "down"
radial_depth = 12
feed_per_tooth = 0.02
)";

/// Tlusty's limit 1 / (2 Kr |min Re H|), up to 2 kHz, and a spindle speed at which a lobe reaches
/// it [rad/s].
std::pair<double, double> lowest_lobe(const Chain& chain) {
  const auto [omega, values] = chain.sampled(200, 2000, 9000);
  Index k = 0;
  const double least = values.real().minCoeff(&k);
  const double phase = 3 * pi + 2 * std::arg(values[k]);
  return {-1 / (2e9 * least), omega[k] / (phase + 2 * pi) * 2 * pi / 4};
}

std::string lobes_at(double speed, const char* method = "floquet") {
  return fmt::format("{}[stability]\nmethod = '{}'\nspindle_speeds = ['{} rad/s']\n",
                     four_teeth_in_a_slot, method, speed);
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(complex_modes, test::Measurements)

BOOST_AUTO_TEST_CASE(lobes_reach_tlustys_limit_with_complex_modes_and_residuals) {
  for (const auto& [chain, from] :
       {std::pair{tool_in_spindle(), 50}, {tool_with_tip(), 50}, {tool_with_tip(), 750}}) {
    const auto [depth, speed] = lowest_lobe(chain);
    for (const char* method : {"floquet", "zero_order"}) {
      const test::Run run(frf(chain.table(from, 2000)) + lobes_at(speed, method));
      CHECK_NEAR(run.limit().depth, depth, 0.02);
      BOOST_TEST(!run.warns("could move"), run.warnings.text);
      BOOST_TEST(run.warns("modes above the band") == (chain.links.size() == 3));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_transient_turns_to_chatter_at_that_limit) {
  const auto [depth, speed] = lowest_lobe(tool_with_tip());
  for (const double factor : {0.92, 1.08}) {
    const test::Run run(frf(tool_with_tip().table(50, 2000)) + four_teeth_in_a_slot +
                        fmt::format("axial_depth = '{} m'\nspindle_speed = '{} rad/s'\n"
                                    "[transient]\nrevolutions = 120\n",
                                    factor * depth, speed));
    BOOST_TEST(run.verdict().chatter == (factor > 1));
  }
}

BOOST_AUTO_TEST_CASE(an_absorber_acts_on_the_measured_receptance_in_frequency_and_in_time) {
  const Chain bare = tool_with_tip();
  const test::Run run(frf(bare.table(50, 2000)) +
                      "[[absorber]]\nmass = 0.05\nstiffness = 1.5e6\ndamping = 90\n[modes]\n");
  const dynamics::System& system = run.results.responses.at(0).system;
  const Vector shape = run.vibration().basis.measured_shapes(model::Body::tool).row(0);
  const dynamics::Poles poles(system, shape.transpose());
  BOOST_TEST(system.real_modes().size() == 2);
  BOOST_TEST(run.results.responses[0].modes.size() == 3);
  CHECK_NEAR(dynamics::receptance(system, shape, shape, 0).real(), bare(0).real(), 0.01);

  for (const double omega : {2500.0, 5000.0, 6500.0}) {
    const Complex spring(1.5e6, 90 * omega);
    const Complex attached = 1.0 / (1.0 / spring - 1 / (0.05 * square(omega)));
    const Complex H = dynamics::receptance(system, shape, shape, omega);
    BOOST_CHECK_SMALL(std::abs(H * (1.0 / bare(omega) + attached) - 1.0), 0.02);
    BOOST_CHECK_SMALL(std::abs(poles.receptance(omega)(0, 0) / H - 1.0), 1e-8);

    const double step = 2 * pi / omega / 400;
    dynamics::Stepper stepper(system, step);
    Complex motion = 0;
    Complex speed = 0;
    for (int k = 1; k <= 400 * 60; ++k) {
      stepper.predict();
      stepper.complete(shape * std::cos(omega * step * k));
      const Complex weight = k > 400 * 59 ? std::polar(0.005, -omega * step * k) : 0;
      motion += weight * shape.dot(stepper.coordinates());
      speed += weight * shape.dot(stepper.predicted_speeds());
    }
    BOOST_CHECK_SMALL(std::abs(motion / H - 1.0), 1e-3);
    BOOST_CHECK_SMALL(std::abs(speed / (Complex(0, omega) * H) - 1.0), 1e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_fit_that_moves_the_limit_says_by_how_much) {
  const Chain chain{{{0.8, 2.4e7, 300}, {0.1, 3e6, 30}}};
  const auto [depth, speed] = lowest_lobe(chain);
  const test::Run run(frf(chain.table(50, 2000)) + "max_modes = 1\n" + lobes_at(speed));
  BOOST_TEST(run.warns("could move the stability limit"));
  BOOST_TEST(std::abs(run.limit().depth / depth - 1) > 0.05);
  BOOST_TEST(test::Run(frf(chain.table(50, 735)) + lobes_at(speed)).warns("Widen the band"));
}

BOOST_AUTO_TEST_CASE(a_mobility_taken_for_a_receptance_is_no_complex_mode) {
  std::string text = "f,re [m/N],im\n";
  for (int f = 100; f < 900; f += 4) {
    const Complex mobility = Complex(1e-3, 2 * pi * f) * test::OneMode()(f);
    text += fmt::format("{},{},{}\n", f, mobility.real(), mobility.imag());
  }
  BOOST_TEST(test::Run(frf(text)).warns("kind"));
}

// The noise is 0.5% of the peak in each bin.
BOOST_AUTO_TEST_CASE(fits_of_random_chains_hold_the_least_real_part) {
  test::Random random(81);
  for (int trial = 0; trial < 20; ++trial) {
    Chain chain;
    for (double mass = 2; count(chain.links) < 2 + trial % 3; mass *= random.between(0.1, 0.5)) {
      const double omega = 2 * pi * random.between(500, 1600);
      const double ratio = std::exp(random.between(std::log(0.01), std::log(0.2)));
      chain.links.push_back({mass, mass * square(omega), 2 * ratio * mass * omega});
    }
    const model::Receptance exact = chain.sampled(50, 2500, 700);
    model::Receptance noisy = exact;
    for (Complex& value : noisy.values) {
      const Vec3 noise = 0.005 * exact.values.cwiseAbs().maxCoeff() * random.vector();
      value += Complex(noise[0], noise[1]);
    }
    const model::ModalFit fit = dynamics::fit_modes(noisy, 20);
    const Vector fitted = exact.omega.unaryExpr([&](double w) { return fit.at(w).real(); });
    BOOST_TEST_CONTEXT("trial " << trial) {
      CHECK_NEAR(fitted.minCoeff(), exact.values.real().minCoeff(), 0.02);
      BOOST_TEST(fit.modes.size() <= chain.links.size());
    }
  }
}

BOOST_AUTO_TEST_CASE(a_checkpoint_holds_the_complex_modes_and_an_older_one_has_none) {
  const test::Run run(frf(tool_with_tip().table(50, 2000)) + "[modes]\n");
  dynamics::System system = run.vibration().system;
  Archive archive;
  system.keep(Keeper::storing(archive));
  dynamics::System restored;
  restored.keep(Keeper::restoring(archive));
  BOOST_TEST(restored.input_matrix().isApprox(system.input_matrix()));
  BOOST_TEST(restored.real_modes().size() == 2);

  Archive older;
  for (const char* name :
       {"omega", "damping_ratios", "gyroscopic", "residual_begin", "residual_end",
        "absorbers_begin", "absorbers_end", "eddy_direct", "eddy_time_constants", "eddy_coupling"})
    older.put(name, archive.get(name));
  restored.keep(Keeper::restoring(older));
  BOOST_TEST(restored.gains.size() == 0);
}

BOOST_AUTO_TEST_SUITE_END()
