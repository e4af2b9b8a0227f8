#pragma once

#include "lenz/core/progress.h"
#include "lenz/model/recordings.h"
#include "unit_labels.h"

#include <optional>
#include <variant>

/// Frequency responses and time records as files hold them. The readers throw an InputError.
namespace lenz::input {

/// Where a hammer or a sensor was.
struct Dof {
  int node = 0;
  int direction = 0; ///< ±1 to ±3 along x, y and z, ±4 to ±6 about them; 0 if unknown
  std::string name;

  /// Whether it is the same, but for the sense. What is unknown counts as equal.
  bool same_place(const Dof& other) const;
  /// Whether it may lie along a direction of the case.
  bool along(const Vec3& case_direction) const;
  bool opposes(const Dof& other) const { return direction * other.direction < 0; }
  std::string text() const;
};

/// Warns unless a response and a force are at one place, along the case's direction.
void check_driving_point(const Location& where, const Dof& response, const Dof& force,
                         const Vec3& direction, Progress& progress);

/// What a file gives of a recording. The values are in its unit, with response and force in the
/// same sense.
struct StoredFrf : model::FrfRecording {
  std::string label; ///< its unit as text; empty if the file does not say
  std::optional<MotionUnit> unit;
};

/// One channel of a time record.
struct StoredSignal {
  enum class Kind { unknown, force, motion, other };

  Location where;
  int number = 0;   ///< its column, or its function in a Universal File, from 1
  double start = 0; ///< [s]
  double step = 0;
  Vector values;
  Kind kind = Kind::unknown;
  std::string label;           ///< its unit as text; empty if the file does not say
  std::optional<double> scale; ///< the SI value of that unit
  int derivatives = 2;         ///< of a motion's displacement
  Dof dof;
  bool in_columns = true;

  /// Takes the kind and the scale from a label, if it is a unit of force or of motion.
  void set_unit(const std::string& text);
};

using StoredSignals = std::vector<StoredSignal>;

/// What the case says about the FRF that it wants.
struct FrfChoice {
  std::optional<int> number; ///< the function, or the response's column, from 1
  Vec3 direction = Vec3::UnitX();
  bool has_unit = false; ///< if so, a file's doubtful kinds of data are only warned of
};

/// Whether a file is in the Universal File Format.
bool is_universal_file(const std::string& bytes);

/// From data sets 58 and 58b: the chosen FRF, by default the only one, or the only one of a driving
/// point along the direction. If the choice is a time response, or there is no FRF, all of those.
std::variant<StoredFrf, StoredSignals> read_universal_file(const std::string& bytes,
                                                           const std::string& file,
                                                           const FrfChoice& choice,
                                                           Progress& progress);
StoredSignals read_universal_signals(const std::string& bytes, const std::string& file,
                                     Progress& progress);

struct TextTable;

/// Whether a signal looks like a hammer's: at rest most of the time, and else to one side.
bool is_pulse_train(const Vector& signal);
/// Whether a table has a column of times in place of frequencies.
bool holds_time_record(const TextTable& table);
/// Frequency with real and imaginary part, or with magnitude and phase; and perhaps coherence.
StoredFrf read_frf_columns(const TextTable& table, Progress& progress);
/// All columns but the time. Where that starts afresh, so do the signals.
StoredSignals read_signal_columns(const TextTable& table, Progress& progress);

/// The time records of a hammer and its sensor, in SI unless the case gives the unit.
StoredFrf frf_of_taps(StoredSignals signals, const FrfChoice& choice, Progress& progress);

} // namespace lenz::input
