#pragma once

#include "lenz/core/algebra.h"
#include "lenz/core/error.h"

#include <optional>

/// Measurements as they were read from a case's files, before anything is fitted to them.
namespace lenz::model {

/// The simultaneous signals of a hammer and a sensor, with any number of hits.
struct TapRecording {
  Vector force;
  Vector response; ///< positive along the force
  double step = 0; ///< [s]
  Location where;
};

/// A frequency response, or the taps that it is to be estimated from.
struct FrfRecording {
  Vector frequencies; ///< ascending [Hz]
  ComplexVector values;
  Vector coherence; ///< empty if unknown
  std::vector<TapRecording> taps;

  double scale = 1;      ///< the SI value of the unit of response per force
  int derivatives = 0;   ///< 0, 1 or 2 for a receptance, a mobility or an accelerance
  bool inverted = false; ///< whether it is a force per motion
  bool opposed = false;  ///< whether the file's directions have changed its sign
  bool reversed = false; ///< whether the case asks to change it

  std::optional<double> from; ///< the band to fit [Hz]
  std::optional<double> to;
  int max_modes = 0;

  Location entry; ///< of the [[measured_frf]]
  Location file;  ///< of that key
  Location data;  ///< within the file
};

/// A sensor's signal after a blow.
struct DecayRecording {
  std::string name;
  Vector values;
  double step = 0;                 ///< [s]
  std::optional<double> frequency; ///< near which it is expected to ring [Hz]
  Location file;
};

/// The mean forces of one milling cut at several feeds.
struct ForceRecording {
  bool up_milling = false;
  double axial_depth = 0;
  double radial_depth = 0;
  Vector feeds;  ///< per tooth [m]
  Matrix forces; ///< on the tool, with a row for each feed [N]
  Location entry;
  Location file;
};

struct Recordings {
  std::vector<FrfRecording> frfs; ///< one for each of `Measurements::frfs`
  std::vector<DecayRecording> decays;
  std::optional<ForceRecording> forces;
  /// Where the exported dashpot names its mode, which may be a fitted one.
  Location dashpot_mode;

  bool empty() const { return frfs.empty() && decays.empty() && !forces; }
};

} // namespace lenz::model
