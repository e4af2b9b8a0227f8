#pragma once

#include "lenz/core/archive.h"
#include "lenz/model/cutting.h"
#include "lenz/model/dampers.h"
#include "lenz/model/measurements.h"
#include "lenz/model/optimisation.h"
#include "lenz/model/placement.h"
#include "lenz/model/sources.h"

#include <map>

namespace lenz::model {

/// A direction at a point of a body, where a force acts or a sensor sits.
struct Port : Anchor {
  Vec3 direction = Vec3::UnitZ();
};

struct PointForce {
  PartPoint at;
  Vec3 force = Vec3::Zero();
};

struct FieldRequest {
  Points points;
};

struct DampingRequest {
  std::vector<double> frequencies; ///< [Hz]
};

struct StaticRequest {
  std::vector<PointForce> forces;
  Vec3 gravity = Vec3::Zero();
  std::vector<PartPoint> points;
};

struct FrfRequest {
  std::string name;
  Port input;
  Port output;
  std::vector<double> frequencies; ///< [Hz]; empty for a band that spans the modes
};

struct TapRequest {
  std::string name;
  Port input;
  Port output;
  double impulse = 0;
  std::optional<double> duration;
};

struct TransientRequest {
  std::optional<int> revolutions; ///< by default the whole path
  std::optional<int> steps_per_revolution;
  Location where;
};

/// What a recommended cut must keep to, besides being stable.
struct CutLimits {
  double min_depth = 0;
  double vibration = 0;   ///< rms [m]
  double form_error = 0;  ///< [m]
  double gap_closure = 0; ///< as a share of each gap
};

struct StabilityRequest {
  bool zero_order = false;
  std::vector<double> spindle_speeds; ///< [rad/s]
  double max_depth = 0;
  int n_positions = 1; ///< evenly spaced; the weakest places are searched for besides
  bool recommend = true;
  CutLimits limits;
  /// By how much the recommended depth stays below the limit, and over what change of speed.
  double depth_margin = 0;
  double speed_margin = 0;
  Location where;
};

struct TuningRequest {
  std::vector<int> absorbers;
  /// The lowest and the highest that are allowed; none for what stays as it is.
  std::optional<std::array<double, 2>> stiffness;
  std::optional<std::array<double, 2>> damping;
  /// The map of detuning multiplies the tuned values by these.
  std::vector<double> stiffness_factors;
  std::vector<double> damping_factors;
  Location where;
};

struct InducedRequest {
  std::optional<double> duration; ///< of the history, if one is wanted
  std::vector<PartPoint> points;
};

struct OutputRequest {
  bool vtk = true;
  int coordinates = 6; ///< how many motions get their eddy currents written
  int frames = 60;
  std::vector<double> frequencies; ///< at which their amplitude and phase are written too [Hz]
};

/// One dashpot that stands for the eddy currents.
struct DashpotRequest {
  PartPoint at;
  Vec3 direction = Vec3::UnitZ();
  std::optional<int> mode; ///< from 0
  /// For the cards of another finite-element model.
  std::optional<int> node;
  std::string instance; ///< that has the node; empty in a model without an assembly
  int spare_number = 0;
  bool in_millimetres = false;
  Location where;
};

struct ExportRequest {
  std::optional<DashpotRequest> dashpot;
  bool reduced_model = false;
};

/// What an earlier run saved of its finite-element solves.
struct ReducedModel {
  static constexpr int format = 1; ///< the newest

  std::shared_ptr<const Archive> archive;
  std::string file;
  Location where;
};

/// A validated case.
struct Case {
  std::string title;
  double tolerance = 0;
  bool self_induction = false;

  Structure structure;
  std::vector<MeasuredMode> measured_modes;
  Measurements measurements;
  Sources sources;
  std::vector<Absorber> absorbers;
  std::vector<Damper> dampers;
  MrSupply mr;
  /// Of the bars that rotate, in all analyses but the lobes [rad/s].
  double spindle_speed = 0;
  std::optional<Tool> tool;
  std::optional<Cut> cut;

  std::optional<FieldRequest> field;
  bool report_modes = false;
  int mode_count = 10;
  bool mode_count_given = false;
  std::optional<DampingRequest> damping;
  std::optional<StaticRequest> statics;
  std::vector<FrfRequest> frfs;
  std::vector<TapRequest> taps;
  std::optional<TransientRequest> transient;
  std::optional<StabilityRequest> stability;
  std::optional<TuningRequest> tuning;
  std::optional<InducedRequest> induced;
  OutputRequest output;
  std::optional<ExportRequest> exports;
  std::optional<StudyRequest> study;
  std::optional<OptimisationRequest> optimisation;
  std::optional<PlacementRequest> placement;
  std::optional<ReducedModel> reduced_model;
  /// Whether the analyses are repeated without dampers.
  bool compare = true;
  /// Each top-level key as it was read, with a checksum in place of a file's name.
  std::map<std::string, std::string> sections;

  std::vector<double> sweep_frequencies() const {
    return damping ? damping->frequencies : std::vector<double>();
  }
  bool mode_count_follows_cut() const {
    return !mode_count_given && !reduced_model && (stability || transient);
  }
  /// Whether an analysis needs the structure coupled to its dampers.
  bool needs_dynamics() const {
    return report_modes || transient || stability || !frfs.empty() || !taps.empty() ||
           (induced && (!induced->points.empty() || !structure.all_rigid()));
  }
  /// Whether an analysis needs modes, computed or measured.
  bool needs_system() const {
    return needs_dynamics() || statics || (damping && !structure.all_rigid());
  }
  bool needs_eddy_currents() const {
    const auto conducts = [](const Part& part) { return part.material.conductivity > 0; };
    return !sources.empty() && (damping || induced || needs_dynamics()) &&
           std::any_of(structure.parts.begin(), structure.parts.end(), conducts);
  }

  /// The free end of each bar that bends, across its axis: along the cut's normal if that is so.
  std::vector<FrfRequest> bar_tips() const;

  /// Whether an analysis follows sources that vary.
  bool needs_drive() const { return (induced || transient) && !sources.varying().empty(); }
};

} // namespace lenz::model
