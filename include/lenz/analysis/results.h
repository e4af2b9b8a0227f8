#pragma once

#include "lenz/dynamics/damper_set.h"
#include "lenz/dynamics/driven_response.h"
#include "lenz/dynamics/responses.h"
#include "lenz/eddy/eddy_currents.h"
#include "lenz/machining/advice.h"
#include "lenz/machining/stability/lobes.h"
#include "lenz/machining/verdict.h"
#include "lenz/magnetics/static_forces.h"
#include "lenz/structure/modes.h"

namespace lenz::analysis {

/// The structure as a small dynamic system, without dampers.
struct Vibration {
  structure::Modes modes; ///< the computed ones; empty if no part can move
  dynamics::ModalBasis basis;
  dynamics::System system;
  dynamics::DamperSet dampers; ///< what may be attached to it
};

/// The structure when the cutter has gone some way along its path.
struct PathStage {
  int number; ///< in the order in which a run solves them
  double distance;
  Vibration vibration;
  model::WallShare remaining; ///< null if the structure is as it was
  model::Impedance eddy;
};

struct Damping {
  eddy::EddyCurrents eddy;
  /// The reported coordinates: their names, and which of the eddy currents' motions they are.
  std::vector<std::string> names;
  std::vector<int> motions;
  model::Impedance on_modes; ///< the impedance on the coordinates of `Vibration`
  double error_estimate = 0; ///< relative, and combined with that of the field
  /// The same for each coordinate of `Vibration`, relative to the damping that it gains. Empty if
  /// a reduced model does not hold them.
  Vector mode_errors;
  std::optional<model::Drive> drive;
  Matrix from_drive; ///< takes its coordinates to those of the eddy currents

  /// Makes the real modes of a system the reported coordinates.
  void report_modes(const dynamics::System& system) {
    motions = system.real_modes();
    names.clear();
    for (int k = 1; k <= count(motions); ++k)
      names.push_back("mode" + std::to_string(k));
  }
  /// The impedance on the reported coordinates.
  model::Impedance reported() const {
    const model::Impedance& Z = eddy.impedance;
    return {Z.direct(motions, motions), Z.time_constants, Z.coupling(Eigen::all, motions)};
  }
};

/// A cut in time. All but `record.frames` is on rank 0 alone.
struct Transient {
  machining::MillingRecord record;
  machining::Verdict verdict;
  std::optional<machining::Roughness> floor;
  std::optional<machining::Roughness> wall;
};

/// The results for one variant of the system: with its dampers, or without.
struct Response {
  dynamics::System system;
  std::vector<dynamics::CoupledMode> modes;
  std::vector<std::optional<int>> tracked_modes; ///< which of them each real mode has become
  std::vector<dynamics::FrequencyResponse> frfs;
  std::vector<dynamics::FrequencyResponse> bar_tips; ///< of `Case::bar_tips`, unless a bar is free
  std::vector<dynamics::TapResponse> taps;
  std::optional<machining::Lobes> lobes;
  std::optional<machining::Advice> advice;
  std::optional<Transient> transient;
};

/// What the harmonic sources of one frequency do. Phasors have three rows for each point.
struct Harmonic {
  double omega = 0;
  dynamics::Periodic net_force;
  dynamics::Periodic displacements;
  double joule_loss = 0;
  Matrix currents; ///< the real and the imaginary part of J at this rank's points
  ComplexVector flux_density;
};

struct Induced {
  std::vector<Harmonic> harmonics;
  std::optional<dynamics::DrivenRecord> history; ///< its outputs are the points' displacements
};

/// Depths are the lowest over the pass and the speeds.
struct Tuning {
  struct Point {
    double stiffness_factor;
    double damping_factor;
    double depth;
    std::optional<double> without_eddy_currents;
  };

  double depth_as_given = 0;
  double depth = 0;
  std::vector<Point> map;
};

/// Depths are those at the cut's own speed.
struct CurrentSearch {
  struct Point {
    double current;
    std::optional<double> depth;
  };

  std::vector<Point> limits;
  std::optional<double> least; ///< none if no current is enough
};

/// The dashpot and the spring at one point that act on one motion as the eddy currents do.
struct Equivalent {
  struct Row {
    double frequency; ///< [Hz]
    double damping;
    double stiffness;
  };
  /// The figures of the usual formula, c = C0 σ t A B².
  struct Formula {
    double conductivity = 0;
    double thickness = 0;
    double area = 0;
    double flux_density = 0;

    /// With C0 = 1.
    double damping() const { return conductivity * thickness * area * square(flux_density); }
  };

  std::optional<int> mode; ///< among the real ones; none for the shift of a rigid part
  double frequency = 0;    ///< of that mode
  std::vector<Row> rows;
  std::optional<Formula> formula; ///< none without magnets at a flat wall

  const Row& own_row() const {
    return *std::find_if(rows.begin(), rows.end(),
                         [&](const Row& row) { return row.frequency == frequency; });
  }
};

/// The relative errors of what a run shows. One that has no estimate is none.
struct Accuracy {
  std::optional<double> frequencies;
  /// For each coordinate of `Vibration`, of the damping ratio that eddy currents add.
  std::vector<std::optional<double>> added_damping;
  std::optional<int> most_damped; ///< the first of `dynamics::most_damped`, if it gains any
  std::optional<double> depth;    ///< the largest of the reported limits with dampers
  /// What affects the answers and is in none of these, in words.
  std::vector<std::string> without_estimate;
};

struct Results {
  magnetics::Fields fields; ///< empty if a reduced model stood for them
  std::vector<magnetics::StaticForce> static_forces;
  Points flux_density; ///< at the requested points
  std::optional<Vibration> vibration;
  std::optional<Damping> damping;
  std::vector<PathStage> stages; ///< of the cut as given
  std::optional<Equivalent> equivalent;
  dynamics::Settings settings; ///< as tuned
  std::optional<Tuning> tuning;
  std::optional<CurrentSearch> current_search;
  Points static_deflections;
  /// First the system as the case has it; then, if it has dampers, the same without them.
  std::vector<Response> responses;
  std::optional<Induced> induced;
  Accuracy accuracy;
  std::optional<Archive> reduced_model; ///< whole on rank 0 alone

  /// Of the damping ratio that the most damped mode gains.
  std::optional<double> error_of_largest_gain() const {
    return vibration && accuracy.most_damped
               ? accuracy.added_damping[vibration->system.real_modes()[*accuracy.most_damped]]
               : std::nullopt;
  }
};

} // namespace lenz::analysis
