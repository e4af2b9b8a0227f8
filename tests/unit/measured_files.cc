#include "support/measurements.h"

#include <boost/algorithm/string.hpp>
#include <boost/endian/conversion.hpp>
#include <fmt/format.h>

using namespace lenz;
using model::FittedMode;

namespace {

using test::check_refusal;

constexpr std::array<FittedMode, 3> known_modes{
    {{2 * pi * 310, 0.03, 2}, {2 * pi * 920, 0.012, 25}, {2 * pi * 985, 0.02, 10}}};
constexpr int n_bins = 1000;
constexpr double bin_width = 2;

Complex known_frf(int bin, int derivatives = 0) {
  Complex sum = 0;
  for (const FittedMode& mode : known_modes)
    sum += mode.at(2 * pi * bin_width * bin);
  return derivatives == 0 ? sum : sum * std::pow(Complex(0, 2 * pi * bin_width * bin), derivatives);
}

std::string frf_rows(const char* row, double scale = 1, int derivatives = 0) {
  std::string text;
  for (int k = 0; k < n_bins; ++k)
    text += fmt::format(fmt::runtime(row), bin_width * k, scale * known_frf(k, derivatives).real(),
                        scale * known_frf(k, derivatives).imag());
  return text;
}

std::string universal_header(const std::string& set, int type, int ordinate, const char* unit,
                             const char* per) {
  std::string text = fmt::format(
      "    -1\n{}\nNONE\nNONE\nNONE\nNONE\nNONE\n{:5}         0\n{:10}{:10}         1 0.0 {} 0.0\n",
      set, type, ordinate, n_bins, bin_width);
  for (const auto& [kind, label] :
       {std::pair{18, "Hz"}, std::pair{12, unit}, std::pair{13, per}, std::pair{0, "NONE"}})
    text += fmt::format("{:10}    0    0    0 {:20} {:20}\n", kind, "NONE", label);
  return text;
}

std::string universal_text(int type, const char* unit, const char* per, double scale) {
  return universal_header("    58", type, 5, unit, per) +
         frf_rows("{1:12.5E}{2:13.5E}\n", scale, 2) + "    -1\n";
}

void check_modes(const model::Case& model, double tolerance) {
  BOOST_REQUIRE_EQUAL(model::count_resonances(model.measured_modes), known_modes.size());
  for (int k = 0; k < 3; ++k) {
    CHECK_NEAR(model.measured_modes[k].omega, known_modes[k].omega, tolerance / 10);
    CHECK_NEAR(model.measured_modes[k].damping_ratio, known_modes[k].damping_ratio, tolerance);
    CHECK_NEAR(model.measured_modes[k].mass, 1 / known_modes[k].constant, tolerance);
  }
}

constexpr const char* lobes_of_a_slot = R"([tool]
diameter = 20
teeth = 3
tangential_coefficient = 6e8
radial_coefficient = 2e8
[cut]
direction = "down"
radial_depth = 20
feed_per_tooth = 0.1
[stability]
method = "zero_order"
spindle_speeds = { from = "3000 rpm", to = "15000 rpm", count = 7 }
)";

} // namespace

BOOST_FIXTURE_TEST_SUITE(measured_files, test::Measurements)

BOOST_AUTO_TEST_CASE(columns_of_text_give_the_same_modes_however_they_are_saved) {
  const std::string plain = "f [Hz], real [m/N], imaginary [m/N]\n" + frf_rows("{}, {}, {}\n");
  std::string wide = "\xFF\xFE";
  for (const char c : plain)
    wide += {c, '\0'};
  std::string cutpro = frf_rows("{:14.6e}\t{:e}\t{:e}\n");
  cutpro.insert(cutpro.find('\n'), "\tFreq\tHz\tReal\tm/N\tImag\tReal\t");
  for (const std::string& bytes :
       {plain, "\xEF\xBB\xBF" + plain, wide, cutpro,
        "Tool 7, x\r\n\r\nf_Hz;Re (\xB5m/N);Im (\xB5m/N)\r\n" +
            boost::replace_all_copy(frf_rows("{};{};{}\r\n", 1e6), ".", ",") + ";;\r\n",
        "# frequency [Hz] re [(mm/s)/N] im [(mm/s)/N]\n" + frf_rows("  {} {} {}\n", 1e3, 1),
        "f,re [g/lbf],im [g/lbf]\n" + frf_rows("{},{},{}\n", 0.45359237, 2)})
    check_modes(test::read(frf(bytes)), 1e-4);
}

BOOST_AUTO_TEST_CASE(universal_files_give_the_same_modes_as_text_and_binary) {
  check_modes(test::read(frf(universal_text(4, "m/s\xB2", "N", 1))), 1e-4);
  check_modes(
      test::read(frf(universal_text(9, "g", "NONE", 1) + universal_text(4, "g", "N", 1 / 9.80665))),
      1e-4);
  const std::string in_millimetres =
      "    -1\n   164\n         5\n  1.0D+03  1.0D+00  1.0D+00\n  0.0D+00\n    -1\n";
  check_modes(test::read(frf(in_millimetres + universal_text(4, "NONE", "NONE", 1000))), 1e-4);

  std::string binary =
      universal_header(fmt::format("    58b     2     2          11{:12}", 16 * n_bins), 4, 6,
                       "(1/N)*(m/s^2)", "NONE");
  for (int k = 0; k < 2 * n_bins; ++k) {
    const double value = k % 2 == 0 ? known_frf(k / 2, 2).real() : known_frf(k / 2, 2).imag();
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, 8);
    boost::endian::native_to_big_inplace(bits);
    binary.append(reinterpret_cast<const char*>(&bits), 8);
  }
  check_modes(test::read(frf(binary + "    -1\n")), 1e-4);
  check_refusal(frf(binary.substr(0, 5000)), {"ends in the middle"});
}

BOOST_AUTO_TEST_CASE(noise_in_an_accelerance_and_its_first_bins_makes_no_modes) {
  test::Random random(51);
  for (int trial = 0; trial < 5; ++trial) {
    std::string text = "f,re [m/s^2/N],im\n";
    for (int k = 0; k < n_bins; ++k) {
      const Vec3 noise = (3 + 300 / (1.0 + k * k)) * random.vector();
      text += fmt::format("{},{},{}\n", bin_width * k, known_frf(k, 2).real() + noise[0],
                          known_frf(k, 2).imag() + noise[1]);
    }
    check_modes(test::read(frf(text)), 0.08);
  }
}

BOOST_AUTO_TEST_CASE(what_is_no_frf_or_has_no_unit_says_so) {
  const std::string rows = frf_rows("{},{},{}\n");
  check_refusal(frf("f_Hz,re,im\n" + rows), {"units of this FRF are unknown"});
  check_refusal(frf(universal_text(4, "NONE", "NONE", 1)), {"units of this FRF are unknown"});
  check_refusal(frf("f,re [V/V],im\n" + rows), {"\"V/V\" is not a displacement"});
  check_refusal(frf(universal_text(9, "g", "NONE", 1)),
                {"not an FRF, but a power spectral density"});
  check_refusal(frf("t_s,left,right\n" + frf_rows("{0},{0},{0}\n")), {"has no hammer's force"});
  check_refusal(frf("f,magnitude [m/N],coherence\n" + rows), {"column 2 is \"magnitude [m/N]\""});
  check_refusal(frf("Dear colleague,\n"), {"holds no columns of numbers"});
  check_refusal(frf(rows + "5,1,1\n"), {":1001: the frequency must rise"});
  check_refusal(frf(rows + "5000,1\n"), {":1001: this row does not hold 3 numbers"});
  check_refusal(frf(rows + "5000,nan,1\n"), {"\"nan\" is not a finite number"});
  check_refusal(frf(universal_text(4, "g", "N", 1) + universal_text(4, "g", "N", 1)),
                {"Choose one with \"function\""});
  check_refusal(frf("f,re [m/N],im\n" + frf_rows("{},{},{}\n", -1)) + lobes_of_a_slot,
                {"set reversed = true"});
  check_refusal("[[measured_frf]]\nfile = \"absent.csv\"",
                {"case.toml:2: absent.csv: cannot be read"});
}

// With one mode fitted of the three, only the measured curve itself can give the right lobes.
BOOST_AUTO_TEST_CASE(the_zero_order_method_works_from_the_measured_curve) {
  std::string modes;
  for (const FittedMode& mode : known_modes)
    modes += fmt::format(
        "[[mode]]\ndirection = [1, 0, 0]\nfrequency = {}\ndamping_ratio = {}\nmass = {}\n",
        mode.omega / (2 * pi), mode.damping_ratio, 1 / mode.constant);
  const test::Run exact(modes + lobes_of_a_slot);
  const test::Run measured(frf("f,re [m/N],im\n" + frf_rows("{},{},{}\n")) + "max_modes = 1\n" +
                           lobes_of_a_slot);
  for (int k = 0; k < 7; ++k)
    CHECK_NEAR(measured.limit(k).depth, exact.limit(k).depth, 0.01);
}

BOOST_AUTO_TEST_CASE(a_tap_record_gives_the_decrement_of_each_mode) {
  test::Random random(52);
  std::string text = "time [ms]\tvoltage\n";
  for (int k = 0; k < 4000; ++k) {
    const double t = std::max(0.0, 1e-4 * k - 0.02);
    text += fmt::format("{}\t{}\n", 0.1 * k,
                        0.3 + std::exp(-0.1 * 180 * t) * std::sin(2 * pi * 180 * t) +
                            0.5 * std::exp(-0.05 * 730 * t) * std::sin(2 * pi * 730 * t) +
                            random.between(-0.005, 0.005));
  }
  const std::string section = in("[[measured_tap]]", text);
  const auto decays = test::read(section + section + "frequency = 700").measurements.decays;
  CHECK_NEAR(decays[0].frequency, 180, 0.005);
  CHECK_NEAR(decays[0].logarithmic_decrement, 0.1, 0.01);
  CHECK_NEAR(decays[1].logarithmic_decrement, 0.05, 0.02);
}

// The mean forces of a slot are those of Altintas, Manufacturing Automation, section 2.8.
BOOST_AUTO_TEST_CASE(mean_forces_give_back_their_coefficients) {
  const std::string tool =
      "[tool]\ndiameter = 16\nteeth = 4\nhelix_angle = \"30 deg\"\n[tool.fit]\naxial_depth = 2";
  std::string text = "feed [mm/tooth];Fx [N];Fy [N];Fz [N]\n";
  for (const double feed : {0.05, 0.1, 0.15, 0.2})
    text += fmt::format("{};{};{};{}\n", feed, -8 * (250 * feed / 4 + 30 / pi),
                        8 * (750 * feed / 4 + 20 / pi), 8 * (120 * feed / pi + 4.0 / 2));
  const model::Tool fitted = test::read(in(tool, text)).tool.value();
  for (int d = 0; d < 3; ++d) {
    CHECK_NEAR(value_at(fitted.shear_coefficients[d], 0), 1e6 * Vec3(750, 250, 120)[d], 1e-6);
    CHECK_NEAR(value_at(fitted.edge_coefficients[d], 0), 1e3 * Vec3(20, 30, 4)[d], 1e-6);
  }
  check_refusal(in(tool, text) + "measured_on = \"workpiece\"", {"Check \"measured_on\""});
  check_refusal(in(tool, text.substr(text.find('\n'))), {"the unit of the feed is unknown"});
}

BOOST_AUTO_TEST_SUITE_END()
