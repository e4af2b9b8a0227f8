#pragma once

#include <array>
#include <string>

/// Turns text such as "650 N/mm^2" into SI.
namespace lenz::units {

/// A kind of physical quantity.
struct Quantity {
  const char* name;
  std::array<int, 6> exponents; ///< of m, kg, s, A, K and rad
  const char* si_unit;
  const char* example;
  bool needs_unit = false; ///< whether a bare number is refused
};

inline constexpr Quantity ratio{"a plain number", {0, 0, 0, 0, 0, 0}, "", "0.02"};
inline constexpr Quantity length{"a length", {1, 0, 0, 0, 0, 0}, "m", "3.175 mm"};
inline constexpr Quantity mass{"a mass", {0, 1, 0, 0, 0, 0}, "kg", "190 g"};
inline constexpr Quantity time{"a time", {0, 0, 1, 0, 0, 0}, "s", "20 ms"};
inline constexpr Quantity frequency{"a frequency", {0, 0, -1, 0, 0, 0}, "Hz", "922 Hz"};
inline constexpr Quantity angle{"an angle", {0, 0, 0, 0, 0, 1}, "rad", "30 deg", true};
inline constexpr Quantity spindle_speed{
    "a spindle speed", {0, 0, -1, 0, 0, 1}, "rad/s", "3200 rpm", true};
inline constexpr Quantity acceleration{
    "an acceleration", {1, 0, -2, 0, 0, 0}, "m/s^2", "9.81 m/s^2"};
inline constexpr Quantity force{"a force", {1, 1, -2, 0, 0, 0}, "N", "10 N"};
inline constexpr Quantity impulse{"an impulse", {1, 1, -1, 0, 0, 0}, "N s", "0.01 N s"};
inline constexpr Quantity stiffness{"a stiffness", {0, 1, -2, 0, 0, 0}, "N/m", "137 N/mm"};
inline constexpr Quantity force_per_length{
    "a force per length", {0, 1, -2, 0, 0, 0}, "N/m", "25 N/mm"};
inline constexpr Quantity rotational_stiffness{
    "a rotational stiffness", {2, 1, -2, 0, 0, -1}, "N m/rad", "500 N m/rad"};
inline constexpr Quantity damping{
    "a damping coefficient", {0, 1, -1, 0, 0, 0}, "N s/m", "62 N s/m"};
inline constexpr Quantity viscosity{"a viscosity", {-1, 1, -1, 0, 0, 0}, "Pa s", "1 mPa s"};
inline constexpr Quantity area{"an area", {2, 0, 0, 0, 0, 0}, "m^2", "50 cm^2"};
inline constexpr Quantity pressure{"a pressure", {-1, 1, -2, 0, 0, 0}, "Pa", "650 N/mm^2"};
inline constexpr Quantity density{"a density", {-3, 1, 0, 0, 0, 0}, "kg/m^3", "2700 kg/m^3"};
inline constexpr Quantity conductivity{"a conductivity", {-3, -1, 3, 2, 0, 0}, "S/m", "58 MS/m"};
inline constexpr Quantity current{"a current", {0, 0, 0, 1, 0, 0}, "A", "2.5 A"};
inline constexpr Quantity flux_density{"a flux density", {0, 1, -2, -1, 0, 0}, "T", "1.3 T"};

inline constexpr Quantity field_strength{
    "a field strength", {-1, 0, 0, 1, 0, 0}, "A/m", "955 kA/m"};
inline constexpr Quantity temperature{"a temperature", {0, 0, 0, 0, 1, 0}, "K", "20 degC", true};
inline constexpr Quantity temperature_change{
    "a change of temperature", {0, 0, 0, 0, 1, 0}, "K", "5 K", true};
inline constexpr Quantity per_kelvin{"a change per kelvin", {0, 0, 0, 0, -1, 0}, "1/K", "0.39 %/K"};

constexpr double standard_gravity = 9.80665;        ///< [m/s²]
constexpr double ice_point = 273.15;                ///< [K]
constexpr double rpm = 3.14159265358979323846 / 30; ///< [rad/s]

/// The SI value of "number unit". Throws std::invalid_argument with the cause.
double parse(const std::string& text, const Quantity& quantity);

/// The SI value of one `unit`. Throws std::invalid_argument with the cause.
double scale(const std::string& unit, const Quantity& quantity);

/// Whether some text is a unit of any quantity.
bool is_unit(const std::string& text);

/// A length for a message, such as "0.3 mm".
std::string millimetres(double length);

} // namespace lenz::units
