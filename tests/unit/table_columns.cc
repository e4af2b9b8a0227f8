#include "support/measurements.h"

using namespace lenz;

namespace {

constexpr test::OneMode spindle;

/// `row` may use f, khz, re, im, mag, db, deg and rad; the receptance is in µm/N.
std::string spindle_table(const std::string& header, const std::string& row) {
  std::string text = header + "\n";
  for (int f = 100; f < 900; f += 4) {
    const Complex H = 1e6 * spindle(f);
    text += fmt::format(fmt::runtime(row + "\n"), fmt::arg("f", f), fmt::arg("khz", f / 1e3),
                        fmt::arg("re", H.real()), fmt::arg("im", H.imag()),
                        fmt::arg("mag", std::abs(H)), fmt::arg("db", 20 * std::log10(std::abs(H))),
                        fmt::arg("deg", std::arg(H) * 180 / pi), fmt::arg("rad", std::arg(H)),
                        fmt::arg("lag", -std::arg(H)));
  }
  return text;
}

} // namespace

struct TableFiles : test::Measurements {
  test::Run beside_a_magnet(const std::string& keys, const std::string& bytes) const {
    return test::Run(fmt::format("[[magnet]]\nshape = 'cuboid'\nsize = [1, 1, 1]\nremanence = 1\n{}"
                                 " = '{}'\n",
                                 keys, write("list", bytes)));
  }

  model::Case with_list(const std::string& text, const std::string& bytes) const {
    return test::read(fmt::format("{} = '{}'\n", text, write("list", bytes)));
  }
};

BOOST_FIXTURE_TEST_SUITE(table_columns, TableFiles)

BOOST_AUTO_TEST_CASE(the_columns_of_an_frf_go_by_their_names) {
  for (const auto& [header, row] : std::vector<std::pair<std::string, std::string>>{
           {"IMAG [um/N],FREQUENCY [HZ],REAL [UM/N]", "{im},{f},{re}"},
           {"Coherence;Im(H);Re(H);Freq\n-;um/N;um/N;kHz", "0.99;{im};{re};{khz}"},
           {",f,,re,im,coherence\n,[Hz],,[um/N],[um/N],", ",{f},,{re},{im},"},
           {"Frequency (Hz)\t\tReal part (um/N)\tImag part (um/N)", "{f}\t\t{re}\t{im}"},
           {"Frequency (Hz) Imag part (um/N) Real part (um/N)", "{f} {im} {re}"},
           {"f im re\n[Hz] [um/N] [um/N]", "{f} {im} {re}"},
           {"note,f_kHz,\"real, x um/N\",imag um/N", "tip,{khz},\"{re}\",{im}"},
           {"Phase [deg],Magnitude [um/N],f", "{deg},{mag},{f}"},
           {"f,amplitude,phase\nHz,um/N,rad", "{f},{mag},{rad}"},
           {"f,abs [um/N],phase", "{f},{mag},{deg}"},
           {"f,abs [um/N],phase", "{f},{mag},{rad}"},
           {"f,abs [um/N],phase lag", "{f},{mag},{lag}"},
           {"f,magnitude [dB re 1e-6 m/N],phase [°]", "{f},{db},{deg}"},
           {"f,re [um/N],im [um/N]\n0,nan,inf", "{f},{re},{im}"}})
    BOOST_TEST_CONTEXT(header) {
      spindle.check(test::Run(frf(spindle_table(header, row))));
    }
}

BOOST_AUTO_TEST_CASE(what_an_frfs_headers_leave_open_is_named) {
  const auto run = [&](const char* header, const char* row) {
    return test::Run(frf(spindle_table(header, row)));
  };
  spindle.check(run("f,P [um/N],Q [um/N]", "{f},{re},{im}"), ":1: some headers are not known");
  spindle.check(run("f,re [um/N],im,re 2,im 2", "{f},{re},{im},0,0"), "and not \"re 2\"");
  spindle.check(run("f,mag [um/N],phase", "{f},{mag},{lag}"), "its sign is turned");
  spindle.check(run("f,re [um/N],im,coh [%]", "{f},{re},{im},60"), "is only 0.60");
  test::check_refusal(frf(spindle_table("f,re [um/N],im [g/N]", "{f},{re},{im}")),
                      {"different units"});
  test::check_refusal(frf(spindle_table("f,re [um/N],im,coh", "{f},{re},{im},1") + "900,,1,1\n"),
                      {":202: this row does not hold 4 numbers"});
}

BOOST_AUTO_TEST_CASE(a_bh_curve_goes_by_names_or_units) {
  const std::string iron =
      "[field]\npoints = [[0, 0, 9]]\n[[uniform_field]]\nflux_density = [0, 0, "
      "1]\n[[iron]]\nshape = 'cuboid'\nsize = [1, 1, 1]\nbh_curve";
  for (const std::string& bytes :
       {std::string("B (T)\tH (A/m)\n0\t0\n1.5\t4000\n"), std::string("b,h\n1.5,4000\n"),
        std::string("mT;kA/m\n1500;4\n"), std::string("B [MT],H [KA/M]\n-,-\n1500,4\n"),
        std::string("B/kG,mu_r,H/kA/m\n15,298,4\n"),
        std::string("Flux density,,Field strength\nT,,KA/M\n1.5,,4\n"),
        fmt::format("J [T],H [A/m]\n{},4000\n", 1.5 - mu0 * 4000)})
    BOOST_TEST_CONTEXT(bytes) {
      const auto [H, B] = with_list(iron, bytes).sources.iron.at(0).bh_curve.back();
      CHECK_NEAR(H, 4000, 1e-12);
      CHECK_NEAR(B, 1.5, 1e-12);
    }
}

BOOST_AUTO_TEST_CASE(a_history_goes_by_names) {
  const std::string field = "[field]\npoints = [[0, 0, 9]]\n[[uniform_field]]\nflux_density = [0, "
                            "0, 1]\nhistory";
  for (const char* bytes : {"factor,Time [ms]\n0,0\n0.5,20\n", "Scale\tT\n%\ts\n0\t0\n50\t0.02\n",
                            "Scale;T\n%;s\n0;0\n50;0,02\n", "t,factor\ns,1\n0,0\n0.02,0.5\n"}) {
    const auto [time, factor] =
        with_list(field, bytes).sources.varying_strengths().at(0).history.back();
    CHECK_NEAR(time, 0.02, 1e-12);
    CHECK_NEAR(factor, 0.5, 1e-12);
  }
}

BOOST_AUTO_TEST_CASE(points_go_by_their_axes_and_what_is_left_out_is_named) {
  for (const auto& [bytes, warning] : std::vector<std::pair<std::string, std::string>>{
           {"Z,Y,X\n3,2,1\n", ""},
           {"name,y [cm],PosX,z in um\nP1,0.2,1,3000\nP2,0,9,0\n", ""},
           {",z,x,y\n0,3,1,2\n", "column 1, \"\", is not used"},
           {"x,y,level\n1,2,3\n", "\"level\" as z"},
           {"x_furlong,y,z\n1,2,3\n", "holds no known unit"},
           {"1 2 3 cm\n", "taken as a note"},
           {"all points (cm)\n1,2,3\n", "names and units are not applied"}})
    BOOST_TEST_CONTEXT(bytes) {
      const test::Run run = beside_a_magnet("[field]\npoints", bytes);
      BOOST_TEST(run.model.field.value().points.at(0).isApprox(Vec3(1e-3, 2e-3, 3e-3)));
      BOOST_TEST((warning.empty() ? run.warnings.text.empty() : run.warns(warning)),
                 run.warnings.text);
    }
  test::check_refusal("[field]\npoints = '" + write("list", "x,z\n1,2\n") + "'",
                      {":1: this file has no column for y"});
  test::check_refusal("[field]\npoints = '" + write("list", "1,2,3 cm\n") + "'",
                      {":1: \"3 cm\" is no plain number"});
}

// The mean forces of a slot are those of Altintas, Manufacturing Automation, section 2.8.
BOOST_AUTO_TEST_CASE(mean_forces_go_by_their_names_and_fz_may_be_the_feed) {
  std::string text = "Fz;FY;fz;speed;F_x\nN;kN;mm/tooth;rpm;N\n";
  for (const double feed : {0.05, 0.1, 0.2})
    text += fmt::format("{};{};{};900;{}\n", 8 * 120 * feed / pi, 8e-3 * 750 * feed / 4, feed,
                        -8 * 250 * feed / 4);
  const model::Tool tool =
      test::read(in("[tool]\ndiameter = 16\nteeth = 4\n[tool.fit]\naxial_depth = 2", text))
          .tool.value();
  for (int d = 0; d < 3; ++d)
    CHECK_NEAR(value_at(tool.shear_coefficients[d], 0), 1e6 * Vec3(750, 250, 120)[d], 1e-6);
}

BOOST_AUTO_TEST_SUITE_END()
