#pragma once

#include "lenz/core/units.h"

#include <optional>

/// Units as analysers and spreadsheets spell them: also as "HZ", "MM", "m/sec**2" or "mm/tooth".
namespace lenz::input {

/// The SI value of one such unit; none if it is no unit of that quantity.
std::optional<double> label_scale(const std::string& label, const units::Quantity& quantity);
/// The same in Hz, where "rad/s" and "rpm" are frequencies too.
std::optional<double> frequency_scale(const std::string& label);
/// Whether some text is a unit of anything, such as volts and decibels, or "-" for none.
bool is_unit_label(const std::string& text);

/// The unit of a motion, of a force, or of their ratio.
struct MotionUnit {
  double scale = 1;      ///< its SI value
  int derivatives = 0;   ///< 0, 1 or 2 for a displacement, a speed or an acceleration
  bool inverted = false; ///< whether it is a force per motion

  bool same_as(const MotionUnit& other) const;
};

/// In these, g is standard gravity and not the gram.
std::optional<MotionUnit> motion_unit(const std::string& label);
std::optional<MotionUnit> frf_unit(const std::string& label);

} // namespace lenz::input
