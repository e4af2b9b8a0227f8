#include "support/measurements.h"

using namespace lenz;

namespace {

constexpr double sample_time = 1 / 25'600.0;
constexpr test::OneMode tapped{640, 8e6, 0.03};

/// Half-sine blows of 0.4 ms on one mode, with its acceleration in closed form.
struct Taps {
  Vector force;
  Vector acceleration;

  /// A blow has its time [s] and its peak [N].
  Taps(Index n, const std::vector<std::array<double, 2>>& blows, const test::OneMode& mode = tapped)
      : force(Vector::Zero(n)), acceleration(Vector::Zero(n)) {
    constexpr double rate = pi / 4e-4;
    const double omega = 2 * pi * mode.frequency;
    const double mass = mode.stiffness / square(omega);
    const Complex pole =
        omega * Complex(-mode.damping_ratio, std::sqrt(1 - square(mode.damping_ratio)));
    for (const auto& [start, peak] : blows)
      for (Index k = 0; k < n; ++k) {
        const double t = sample_time * static_cast<double>(k) - start;
        if (t <= 0)
          continue;
        // Duhamel's integral of exp(pole (t − u)) sin(rate u), as far as the blow has come.
        const double u = std::min(t, pi / rate);
        const Complex integral =
            (rate * std::exp(pole * t) -
             std::exp(pole * (t - u)) * (pole * std::sin(rate * u) + rate * std::cos(rate * u))) /
            (pole * pole + square(rate));
        force[k] += peak * std::sin(rate * u);
        acceleration[k] +=
            peak / mass * (std::sin(rate * u) + (pole * pole * integral).imag() / pole.imag());
      }
  }

  /// `row` may use t, ms, f, a and g.
  std::string columns(const std::string& header = "t [s],F [N],a [m/s^2]\n",
                      const std::string& row = "{t},{f},{a}\n") const {
    std::string text = header;
    for (Index k = 0; k < force.size(); ++k) {
      const double t = sample_time * static_cast<double>(k);
      text += fmt::format(fmt::runtime(row), fmt::arg("t", t), fmt::arg("ms", 1e3 * t),
                          fmt::arg("f", force[k]), fmt::arg("a", acceleration[k]),
                          fmt::arg("g", acceleration[k] / 9.80665));
    }
    return text;
  }

  std::string force_set() const {
    return test::UniversalHeader{1, {1, 1, 1, 1}, 4, {17, "s"}, {13, "kN"}, {}}.with(force / 1e3, 0,
                                                                                     sample_time);
  }
  std::string response_set(int direction = 1, double scale = 1) const {
    return test::UniversalHeader{1, {1, direction, 1, 1}, 4, {17, "ms"}, {12, "g"}, {}}.with(
        scale / 9.80665 * acceleration, 0, 1e3 * sample_time);
  }
};

const model::MeasuredFrf& frf_of(const test::Run& run) {
  return run.model.measurements.frfs.at(0);
}

/// Sampling a half sine of ten points aliases some 0.3% of it.
constexpr double sampling_error = 0.01;

} // namespace

BOOST_FIXTURE_TEST_SUITE(raw_taps, test::Measurements)

BOOST_AUTO_TEST_CASE(one_hit_gives_its_mode_however_its_columns_are_named) {
  const Taps taps(2048, {{0.002, 200}});
  const auto check = [&](const std::string& text, const std::string& warning = "") {
    tapped.check(test::Run(text), warning, sampling_error);
  };
  check(frf(taps.columns()));
  check(frf(taps.columns("Accel;Time;Hammer\ng;ms;N\n", "{g};{ms};{f}\n")));
  check(frf(taps.columns("", "{t}\t{f}\t{a}\n")) + "unit = '(m/s^2)/N'");
  check(frf(taps.columns("t_s,ch1,ch2\n", "{t},{g},{f}\n")) + "unit = 'g/N'");
  check(frf(taps.columns("", "{t}\t{f}\t{a}\n")), "has no unit, and is taken in m/s^2");
  check(frf(taps.columns("t,Fx [N],ay [g],ax [g]\n", "{t},{f},{a},{g}\n")));
  const std::string two = frf(taps.columns("t,F [N],a1 [g],a2 [g]\n", "{t},{f},{a},{g}\n"));
  check(two + "column = 4");
  test::check_refusal(two, {"the responses are number 3, 4", "\"column\""});
  test::check_refusal(frf(taps.columns("t,F [V],a [V]\n")), {"\"V\" is no unit of force"});
}

BOOST_AUTO_TEST_CASE(hits_are_averaged_from_one_record_several_sets_or_several_files) {
  const Taps first(2048, {{0.002, 200}});
  const Taps second(2400, {{0.005, 120}});
  const std::string section = "[[measured_frf]]\ndirection = [1, 0, 0]\n";
  const auto check = [&](const std::string& text) {
    const test::Run run(text);
    tapped.check(run, "", sampling_error);
    BOOST_TEST(frf_of(run).n_hits == 2);
  };
  check(frf(Taps(5000, {{0.002, 200}, {0.1, 120}}).columns()));
  check(frf(first.columns() + second.columns("")));
  check(frf(first.force_set() + first.response_set() + second.response_set(-1, -1) +
            second.force_set()));
  check(frf(first.force_set() + first.response_set(2, 5) + first.response_set() +
            second.force_set() + second.response_set(2, 5) + second.response_set()));
  check(section + fmt::format("file = ['{}', '{}']", write("1.csv", first.columns()),
                              write("2.csv", second.columns())));
  check(section + fmt::format("file = ['{}', '{}']",
                              write("f.uff", first.force_set() + second.force_set()),
                              write("a.uff", first.response_set() + second.response_set())));
}

// Responses of 1 and 3 times the true one, to equal blows: H1 is their mean, and γ² = 4² / (2 ·
// 10).
BOOST_AUTO_TEST_CASE(hits_that_disagree_give_their_h1_and_coherence) {
  const Taps taps(2048, {{0.002, 200}});
  const auto run = [&](double other) {
    return test::Run(frf(taps.force_set() + taps.response_set() + taps.force_set() +
                         taps.response_set(1, other)));
  };
  CHECK_NEAR(frf_of(run(3)).coherence.mean(), 0.8, 1e-9);
  test::OneMode{640, 2e6}.check(run(7), "is only 0.64", sampling_error);
}

BOOST_AUTO_TEST_CASE(noise_and_offsets_average_out) {
  test::Random random(71);
  Taps taps(12'000, {{0.01, 200}, {0.1, 150}, {0.2, 260}, {0.3, 180}, {0.38, 220}});
  for (Index k = 0; k < taps.force.size(); ++k) {
    taps.force[k] += 5 + random.between(-1, 1);
    taps.acceleration[k] += -30 + random.between(-4, 4);
  }
  const test::Run run(frf(taps.columns()));
  tapped.check(run, "", 0.02);
  BOOST_TEST(frf_of(run).n_hits == 5);
}

BOOST_AUTO_TEST_CASE(double_hits_and_overloads_are_named_and_left_out_if_others_are_sound) {
  const Taps bounced(2400, {{0.002, 200}, {0.008, 70}});
  tapped.check(test::Run(frf(bounced.columns())), "double hit: the hammer struck again after 6",
               sampling_error);
  BOOST_TEST(test::Run(frf(Taps(2048, {{-1e-4, 200}}).columns())).warns("pre-trigger"));
  Taps overloaded(2048, {{0.002, 400}});
  overloaded.force = overloaded.force.cwiseMin(280);
  const test::Run run(
      frf(Taps(2048, {{0.002, 200}}).columns() + bounced.columns("") + overloaded.columns("")));
  tapped.check(run, ":2050: hit 2 of 3", sampling_error);
  BOOST_TEST(run.warns("is clipped by an overload. It is left out"));
  BOOST_TEST(frf_of(run).n_hits == 1);
}

BOOST_AUTO_TEST_CASE(a_record_that_ends_while_it_rings_keeps_its_damping) {
  constexpr test::OneMode light{640, 8e6, 0.003};
  light.check(test::Run(frf(Taps(2048, {{0.002, 200}}, light).columns())), "", 2 * sampling_error);
}

BOOST_AUTO_TEST_CASE(a_response_alone_gives_a_decrement_but_no_frf) {
  const Taps taps(2048, {{0.002, 200}});
  for (const std::string& bytes : {taps.response_set(), taps.response_set() + taps.force_set(),
                                   taps.columns("acc,force,time [ms]\n", "{a},{f},{ms}\n")}) {
    const model::MeasuredDecay decay =
        test::read(in("[[measured_tap]]", bytes)).measurements.decays.at(0);
    CHECK_NEAR(decay.frequency, 640, 0.005);
    CHECK_NEAR(decay.damping_ratio(), 0.03, 0.01);
  }
  constexpr test::OneMode light{640, 8e6, 0.01};
  const Taps twice(4096, {{0.002, 200}, {0.05, 120}}, light);
  CHECK_NEAR(
      test::read(in("[[measured_tap]]", twice.columns())).measurements.decays.at(0).damping_ratio(),
      0.01, 0.01);
  test::check_refusal(frf(taps.response_set()), {"no hammer's force", "[[measured_tap]]"});
}

BOOST_AUTO_TEST_SUITE_END()
