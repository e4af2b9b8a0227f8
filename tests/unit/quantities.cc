#include "input/text/number_text.h"
#include "lenz/core/units.h"
#include "support/cases.h"

using namespace lenz;

BOOST_AUTO_TEST_SUITE(quantities)

BOOST_AUTO_TEST_CASE(units_convert_by_their_definitions) {
  CHECK_NEAR(units::parse("0.125 in", units::length), 3.175e-3, 1e-14);
  CHECK_NEAR(units::parse("25µm", units::length), 25e-6, 1e-14);
  CHECK_NEAR(units::parse("58 MS/m", units::conductivity), 58e6, 1e-14);
  CHECK_NEAR(units::parse("100 %IACS", units::conductivity), 58e6, 1e-14);
  CHECK_NEAR(units::parse("13.2 kG", units::flux_density), 1.32, 1e-14);
  CHECK_NEAR(units::parse("2.7 g/cm^3", units::density), 2700, 1e-14);
  CHECK_NEAR(units::parse("30°", units::angle), pi / 6, 1e-14);
  CHECK_NEAR(units::parse("60 rev/min", units::spindle_speed), 2 * pi, 1e-14);
  CHECK_NEAR(units::parse("1 psi", units::pressure), 6894.757, 1e-6);
  CHECK_NEAR(units::parse("3.75 %", units::ratio), 0.0375, 1e-14);
  for (const char* text : {"650 N/mm^2", "650 N/mm2", "650 N/mm²", "650 MPa", "+6.5e8 Pa"})
    CHECK_NEAR(units::parse(text, units::pressure), 650e6, 1e-14);
}

BOOST_AUTO_TEST_CASE(a_pound_is_a_mass_or_a_force_as_the_quantity_needs) {
  CHECK_NEAR(units::parse("1 lb", units::mass), 0.45359237, 1e-14);
  CHECK_NEAR(units::parse("1 lb/in", units::stiffness), 175.1268, 1e-6);
}

BOOST_AUTO_TEST_CASE(doubtful_text_is_refused) {
  for (const char* text :
       {"3 kg", "3", "mm", "3,5 mm", "3 furlong", "nan m", "1e999 m", "3 m^", ""})
    BOOST_CHECK_THROW(units::parse(text, units::length), std::invalid_argument);
  BOOST_CHECK_THROW(units::parse("50 Hz", units::spindle_speed), std::invalid_argument);
  BOOST_CHECK_THROW(units::parse("50 rad/s", units::frequency), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(a_number_is_decimal_in_range_and_correctly_rounded) {
  for (const auto& [text, value] : {std::pair{"+.5", 0.5},
                                    {"-5.E-1", -0.5},
                                    {"1e-320", 1e-320},
                                    {"9007199254740993.0001", 9007199254740994.0}})
    BOOST_TEST(input::number_in<double>(text).value() == value);
  for (const char* text : {"", " 1", "1 ", "++1", "1,5", "1e", "0x10", "-0X1p3", "1e999", "1e-999"})
    BOOST_TEST(!input::number_in<double>(text), text);
}

BOOST_AUTO_TEST_CASE(a_change_of_temperature_has_no_zero_point) {
  BOOST_CHECK_CLOSE(lenz::units::parse("5 degC", lenz::units::temperature_change), 5, 1e-9);
  BOOST_CHECK_CLOSE(lenz::units::parse("9 degF", lenz::units::temperature_change), 5, 1e-9);
}

BOOST_AUTO_TEST_SUITE_END()
