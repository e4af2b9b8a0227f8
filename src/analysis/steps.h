#pragma once

#include "lenz/analysis/run_case.h"

/// The steps of `run_case`. All are collective.
namespace lenz::analysis {

magnetics::Fields solve_field(const model::Case& model, const Team& team, Progress& progress);

/// Warns of the magnet whose own and neighbours' fields come nearest to its coercivity. Collective.
void warn_of_demagnetisation(const model::Sources& sources, const magnetics::Field& field,
                             const Team& team, Progress& progress);

/// The gap between each magnet, piece of iron or coil and the part nearest to it, and each film.
class AirGaps {
public:
  AirGaps(const model::Case& model, const Vibration& vibration);

  /// How each modal coordinate closes the gaps: a row for each.
  const Matrix& closing() const { return closing_; }
  void warn_if_large(const Vector& amplitudes, const std::string& occasion,
                     Progress& progress) const;

private:
  void add(const std::string& name, double width, const Matrix& rows);

  std::vector<std::string> names_;
  std::vector<double> widths_;
  Matrix closing_;
};

/// Joins computed modes with the case's measured modes, absorbers and dampers.
Vibration vibration_of(const model::Case& model, const structure::Modes& modes);
/// Forces act at ports, dampers, static loads, the cutter, and the conductor next to each of
/// `sources`.
structure::ModeRequest mode_request(const model::Case& model, const model::Sources& sources);
Vibration solve_vibration(const model::Case& model, const Team& team, Progress& progress,
                          Solvers& solvers);
Points static_deflections(const model::StaticRequest& request, const Vibration& vibration,
                          const dynamics::System& system, Progress& progress);

/// Of each damper, at the case's own current.
std::vector<double> yield_forces(const model::Case& model, const magnetics::Fields& fields);
/// How each of the case's carriers moves in the coordinates of a basis.
std::vector<eddy::Carried> carried_sources(const magnetics::Fields& fields,
                                           const dynamics::ModalBasis& basis);

Damping solve_damping(const model::Case& model, const magnetics::Fields& fields,
                      const std::optional<Vibration>& vibration, const Team& team,
                      Progress& progress, eddy::KnownMesh* known = nullptr);

std::vector<Response> solve_responses(const model::Case& model, const Results& results,
                                      Progress& progress);

/// Without their eddy currents.
std::vector<PathStage> path_stages(const model::Case& model, const Vibration& uncut,
                                   const Team& team, Progress& progress, Solvers& solvers);

Equivalent equivalent_dashpot(const model::Case& model, const Results& results);

Induced solve_induced(const model::Case& model, const Results& results, Progress& progress);

/// Adds the transient to each response. The variants run side by side on different ranks.
void solve_transients(const model::Case& model, const Vibration& vibration,
                      std::vector<Response>& responses, Checkpoints& checkpoints, const Team& team,
                      Progress& progress);

} // namespace lenz::analysis
