#pragma once

#include "support/cases.h"
#include "support/scratch.h"

#include <fmt/format.h>

namespace lenz::test {

/// Writes measurements, and gives the sections that read them.
struct Measurements : Scratch {
  std::string in(const std::string& section, const std::string& bytes) const {
    return fmt::format("{}\nfile = '{}'\n", section, write("measured", bytes));
  }
  std::string frf(const std::string& bytes) const {
    return in("[[measured_frf]]\ndirection = [1, 0, 0]", bytes);
  }
};

/// The receptance of one real mode [m/N].
struct OneMode {
  double frequency = 500; ///< [Hz]
  double stiffness = 1e7;
  double damping_ratio = 0.03;

  Complex operator()(double hertz) const {
    const double ratio = hertz / frequency;
    return 1 / stiffness / Complex(1 - square(ratio), 2 * damping_ratio * ratio);
  }

  /// Checks that it is all that a run has fitted, and that the run has warned of just one thing or
  /// of nothing.
  void check(const Run& run, const std::string& warning = "", double tolerance = 1e-3) const {
    const std::vector<model::FittedMode>& modes = run.model.measurements.frfs.at(0).fit.modes;
    BOOST_REQUIRE_EQUAL(modes.size(), 1);
    CHECK_NEAR(modes[0].omega, 2 * pi * frequency, tolerance / 10);
    CHECK_NEAR(modes[0].damping_ratio, damping_ratio, tolerance);
    CHECK_NEAR(square(modes[0].omega) / modes[0].constant, stiffness, tolerance);
    BOOST_CHECK_MESSAGE(warning.empty() ? run.warnings.text.empty() : run.warns(warning),
                        "expected <" << warning << "> in <" << run.warnings.text << ">");
  }
};

/// The header of a data set 58, in the columns that the format gives its fields.
struct UniversalHeader {
  struct Axis {
    int type = 0;
    std::string unit = "NONE";
  };

  int function = 4;
  std::array<int, 4> dofs{1, 1, 1, 1}; ///< node and direction of response and reference
  int ordinate = 6;
  Axis abscissa{18, "Hz"};
  Axis numerator{8, "m"};
  Axis denominator{13, "N"};

  /// A step of 0 is for uneven spacing.
  std::string text(Index n, double start, double step, const std::string& set = "    58") const {
    std::string all = fmt::format("    -1\n{}\nNONE\nNONE\nNONE\nNONE\nNONE\n", set);
    all += fmt::format("{:5}{:10}{:5}{:10} {:10}{:10}{:4} {:10}{:10}{:4}\n", function, 1, 0, 0,
                       "NONE", dofs[0], dofs[1], "NONE", dofs[2], dofs[3]);
    all += fmt::format("{:10}{:10}{:10}{:13.5E}{:13.5E}{:13.5E}\n", ordinate, n, step > 0 ? 1 : 0,
                       start, step, 0.0);
    for (const Axis& axis : {abscissa, numerator, denominator, Axis()})
      all += fmt::format("{:10}    0    0    0 {:20} {:20}\n", axis.type, "NONE", axis.unit);
    return all;
  }

  /// The whole data set, as text.
  std::string with(const Vector& numbers, double start, double step) const {
    return fmt::format("{}{:20.12E}\n    -1\n",
                       text(numbers.size() / (ordinate >= 5 ? 2 : 1), start, step),
                       fmt::join(numbers, "\n"));
  }
};

} // namespace lenz::test
