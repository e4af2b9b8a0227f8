#include "support/measurements.h"

#include <boost/algorithm/string/replace.hpp>

using namespace lenz;

namespace {

using test::check_refusal;
using test::UniversalHeader;

constexpr test::OneMode tip;
constexpr double per_inch = 1 / 0.0254;
constexpr double per_pound = 1 / 4.4482216152605;

/// That mode from 100 Hz in steps of 4 Hz, in a file's unit.
std::string data_set(const UniversalHeader& header, double scale = 1, double per_hertz = 1,
                     const std::function<Complex(double)>& frf = tip) {
  Vector numbers(400);
  for (int k = 0; k < 200; ++k)
    numbers.segment<2>(2 * k) << scale * frf(100 + 4 * k).real(), scale * frf(100 + 4 * k).imag();
  return header.with(numbers, 100 * per_hertz, 4 * per_hertz);
}

std::string units_set(double length, double force) {
  return fmt::format("    -1\n   164\n{:10}\n{:25.17E}{:25.17E}{:25.17E}\n{:25.17E}\n    -1\n", 9,
                     length, force, 1.0, 0.0);
}

UniversalHeader with_axes(UniversalHeader::Axis numerator, UniversalHeader::Axis denominator) {
  UniversalHeader header;
  header.numerator = std::move(numerator);
  header.denominator = std::move(denominator);
  return header;
}

Complex tip_accelerance(double hertz) {
  return -square(2 * pi * hertz) * tip(hertz);
}

template <typename Real>
std::string bytes_of(double value) {
  const auto real = static_cast<Real>(value);
  return {reinterpret_cast<const char*>(&real), sizeof real};
}

} // namespace

BOOST_FIXTURE_TEST_SUITE(universal_files, test::Measurements)

BOOST_AUTO_TEST_CASE(units_are_applied_once_wherever_they_are_stated) {
  const std::string inches = units_set(per_inch, per_pound);
  const double scale = per_inch / per_pound;
  const std::string bare = data_set(with_axes({8}, {13}), scale);
  const std::string among_others = units_set(1, 1) + inches + bare + units_set(1000, 1);
  for (const std::string& bytes : {inches + bare, bare + inches, among_others,
                                   inches + data_set(with_axes({8, "in"}, {13, "lbf"}), scale),
                                   inches + data_set(with_axes({8, "IN"}, {13}), scale),
                                   inches + data_set(with_axes({8}, {9, "lb"}), scale),
                                   data_set(with_axes({0, "in/lbf"}, {0}), scale)}) {
    tip.check(test::Run(frf(bytes)));
    tip.check(test::Run(frf(bytes) + "unit = 'in/lbf'"));
  }
  tip.check(test::Run(frf(units_set(1, 1) + bare) + "unit = 'in/lbf'"), "another unit");
  tip.check(test::Run(frf(inches + data_set({}))), "not that of the file's data set 164");
  check_refusal(frf(units_set(0, 1) + bare), {":4: the factors"});
}

BOOST_AUTO_TEST_CASE(the_abscissa_has_its_unit) {
  for (const auto& [axis, per_hertz] : {std::pair{UniversalHeader::Axis{18, "kHz"}, 1e-3},
                                        {{18, "HZ"}, 1},
                                        {{18, "rad/sec"}, 2 * pi},
                                        {{18, "CPM"}, 60},
                                        {{19}, 60}}) {
    UniversalHeader header;
    header.abscissa = axis;
    tip.check(test::Run(frf(data_set(header, 1, per_hertz))));
  }
  UniversalHeader orders;
  orders.abscissa = {20};
  tip.check(test::Run(frf(data_set(orders))), ":10: an abscissa of data type 20");
}

BOOST_AUTO_TEST_CASE(opposite_directions_turn_the_sign_once) {
  const std::string opposed = data_set({4, {1, -1, 1, 1}}, -1);
  tip.check(test::Run(frf(opposed)));
  tip.check(test::Run(frf(data_set({4, {1, 1, 1, -1}}, -1))));
  tip.check(test::Run(frf(data_set({4, {1, -1, 1, -1}}))));
  tip.check(test::Run(frf(opposed) + "reversed = true"), "turned once");
  tip.check(test::Run(frf(data_set({4, {1, -1, 1, 1}}))), "sign of a driving point");
}

BOOST_AUTO_TEST_CASE(only_a_driving_point_along_the_direction_passes_without_a_word) {
  const std::string other_node = data_set({4, {7, 1, 1, 1}});
  const std::string other_axis = data_set({4, {1, 2, 1, 1}});
  const std::string along_y = data_set({4, {1, 2, 1, 2}});
  tip.check(test::Run(frf(other_node)), ":8: the response is at node 7 +X and the force at node 1");
  tip.check(test::Run(frf(other_axis)), "cross FRF");
  tip.check(test::Run(frf(along_y)), "measured at node 1 +Y");
  check_refusal(frf(data_set({4, {1, 4, 1, 4}})), {"a rotation or a moment"});

  const std::string all = other_node + along_y + data_set({}, 2) + other_axis;
  test::OneMode{500, 5e6}.check(test::Run(frf(all)));
  tip.check(test::Run(frf(all) + "function = 1"), "cross FRF");
  check_refusal(frf(other_node + along_y), {"2 (node 1 +Y over node 1 +Y)", "\"function\""});
}

BOOST_AUTO_TEST_CASE(the_denominator_must_be_a_force_or_the_numerator_is) {
  const std::string si = units_set(1, 1);
  const auto accelerance = [](const UniversalHeader& header) {
    return data_set(header, 1, 1, tip_accelerance);
  };
  tip.check(test::Run(frf(si + accelerance(with_axes({12}, {13})))));
  check_refusal(frf(si + accelerance(with_axes({12}, {12}))), {":18: this is a transmissibility"});
  check_refusal(frf(accelerance(with_axes({0, "g"}, {0, "g"}))), {"transmissibility"});
  check_refusal(frf(si + accelerance(with_axes({12}, {15}))), {"not a motion per force"});
  check_refusal(frf(si + accelerance(with_axes({12}, {0}))), {"units of this FRF are unknown"});
  tip.check(test::Run(frf(accelerance(with_axes({12}, {12}))) + "unit = 'm/s^2/N'"),
            "transmissibility");
  tip.check(test::Run(frf(accelerance(with_axes({8, "m/s2"}, {13, "N"})))), "does not suit");
  tip.check(test::Run(frf(data_set(with_axes({13, "N"}, {12, "g"}), 9.80665, 1,
                                   [](double f) { return 1.0 / tip_accelerance(f); }))));
}

BOOST_AUTO_TEST_CASE(an_uneven_binary_abscissa_has_four_bytes_or_eight) {
  for (const auto& [wide_x, wide_y] : {std::pair{false, false}, {false, true}, {true, true}}) {
    std::string data;
    for (int k = 0; k < 200; ++k) {
      const double f = 100 + k + k * k / 64.0;
      data += wide_x ? bytes_of<double>(f) : bytes_of<float>(f);
      for (const double part : {tip(f).real(), tip(f).imag()})
        data += wide_y ? bytes_of<double>(part) : bytes_of<float>(part);
    }
    const UniversalHeader header{4, {1, 1, 1, 1}, wide_y ? 6 : 5};
    const int order = bytes_of<float>(1)[0] == 0 ? 1 : 2;
    const std::string set = fmt::format("    58b{:6}     2          11{:12}", order, data.size());
    tip.check(test::Run(frf(header.text(200, 0, 0, set) + data + "    -1\n")));
  }
}

BOOST_AUTO_TEST_CASE(a_coherence_is_found_and_damaged_data_are_named) {
  const std::string plain = data_set({});
  const std::string coherence =
      UniversalHeader{6, {1, 1, 1, 1}, 4}.with(Vector::Constant(200, 0.5), 100, 4);
  tip.check(test::Run(frf(coherence + plain)), "is only 0.50 at its resonance");
  check_refusal(frf(boost::replace_last_copy(plain, ".", ",")), {":413: this line holds more"});
  tip.check(test::Run(frf(boost::replace_last_copy(plain, "    -1", "1.0\n    -1"))),
            "more numbers than the 200 points");
}

BOOST_AUTO_TEST_SUITE_END()
