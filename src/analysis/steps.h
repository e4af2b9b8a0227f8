#pragma once

#include "lenz/analysis/run_case.h"

/// The steps of `run_case`. All are collective.
namespace lenz::analysis {

/// Up to this multiple of the highest mode's frequency, no resonance is taken to be missing.
constexpr double covered_band = 1.25;

magnetics::Fields solve_field(const model::Case& model, const Communicator& comm,
                              Progress& progress);

/// Warns of the magnet whose own and neighbours' fields come nearest to its coercivity. Collective.
void warn_of_demagnetisation(const model::Sources& sources, const magnetics::Field& field,
                             const Communicator& comm, Progress& progress);

/// The gap between each magnet, piece of iron or coil and the part nearest to it, and each film.
class AirGaps {
public:
  AirGaps(const model::Case& model, const Vibration& vibration);

  /// How each modal coordinate closes the gaps: a row for each.
  const Matrix& closing() const { return closing_; }
  /// Solids that touch count as a nanometre apart.
  Vector widths() const { return Vector::Map(widths_.data(), count(widths_)).cwiseMax(1e-9); }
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
/// The fraction of the static compliance under the cutter that the residual modes may lack. In a
/// pocket of the lobes a cut is several times stiffer than the part, and magnifies it that much.
inline double lost_compliance(const model::Case& model) {
  return model.tolerance / 5;
}
/// Forces act at ports, dampers, static loads, the cutter, and the conductor next to each of
/// `sources`.
structure::ModeRequest mode_request(const model::Case& model, const model::Sources& sources);
Vibration solve_vibration(const model::Case& model, const Communicator& comm, Progress& progress,
                          Solvers& solvers);
Points static_deflections(const model::StaticRequest& request, const Vibration& vibration,
                          const dynamics::System& system, Progress& progress);

/// Of each damper, at the case's own current.
std::vector<double> yield_forces(const model::Case& model, const magnetics::Fields& fields);
/// How each of the case's carriers moves in the coordinates of a basis.
std::vector<eddy::Carried> carried_sources(const magnetics::Fields& fields,
                                           const dynamics::ModalBasis& basis);

/// From the drive's coordinates to those of the eddy currents, given the same for the motions.
Matrix drive_coordinates(const Matrix& motions, int n_sources);
Damping solve_damping(const model::Case& model, const magnetics::Fields& fields,
                      const std::optional<Vibration>& vibration, const Communicator& comm,
                      Progress& progress, eddy::KnownMesh* known = nullptr);

/// The modes coupled with all dampers and eddy currents; then, for comparison, without them.
std::vector<Response> coupled_systems(const model::Case& model, const Results& results);
/// Adds the complex modes, the FRFs and the taps of each system.
void solve_responses(const model::Case& model, const Vibration& vibration,
                     std::vector<Response>& responses, Progress& progress);

/// As many modes as a case's cut needs.
int mode_count_for_cut(const model::Case& model, Solvers& solvers, const Communicator& comm);

/// All but the depth. Needs the modes and the eddy currents.
Accuracy accuracy_of(const model::Case& model, const Results& results);

Equivalent equivalent_dashpot(const model::Case& model, const Results& results);

Induced solve_induced(const model::Case& model, const Results& results, Progress& progress);

/// Adds the transient to each response. The variants run side by side on different ranks.
void solve_transients(const model::Case& model, const Vibration& vibration,
                      std::vector<Response>& responses, Checkpoints& checkpoints,
                      const Communicator& comm, Progress& progress);

} // namespace lenz::analysis
