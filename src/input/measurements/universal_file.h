#pragma once

#include "measured_file.h"

namespace lenz::input {

/// A data set 58 or 58b of the Universal File Format: one function.
struct UniversalFunction {
  /// Record 6.
  enum Type { time_response = 1, frequency_response = 4, coherence = 6, multiple_coherence = 26 };

  /// Records 8 to 11.
  struct Axis {
    enum Type {
      unknown = 0,
      general = 1,
      displacement = 8,
      reaction_force = 9,
      velocity = 11,
      acceleration = 12,
      excitation_force = 13,
      time = 17,
      frequency = 18,
      rpm = 19
    };
    int type = unknown;
    std::string unit; ///< empty for "NONE"
    int line = 0;
  };

  /// From data set 164: the SI values of the file's units of length and force.
  struct Units {
    double length = 1;
    double force = 1;
  };

  Location where;
  int type = 0;
  Dof response;
  Dof reference;
  bool dofs_unreadable = false;
  Axis abscissa;
  Axis numerator;
  Axis denominator;
  std::optional<Units> units;
  bool complex = false;
  Vector x;
  ComplexVector y;
  /// If its data cannot be read. That matters only once it is used.
  std::optional<InputError> fault;
  bool surplus = false; ///< whether more numbers follow than it declares, zeros aside

  Location where_dofs() const { return {where.file, where.line + 6}; }
  Location where_axis(const Axis& axis) const { return {where.file, axis.line}; }
};

/// Throws an InputError.
std::vector<UniversalFunction> parse_universal_file(const std::string& bytes,
                                                    const std::string& file);

} // namespace lenz::input
