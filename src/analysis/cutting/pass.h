#pragma once

#include "analysis/steps.h"
#include "lenz/machining/cut_site.h"
#include "lenz/machining/stability/modal_cutting.h"

namespace lenz::analysis {

/// Which dampers act, and how they are set.
struct Variant {
  enum class Dampers { all, without_eddy_currents, none };

  dynamics::Settings settings;
  Dampers dampers = Dampers::all;

  /// `bare` is a vibration's system, or one that is changed a little.
  dynamics::System applied(dynamics::System bare, const dynamics::DamperSet& set,
                           const model::Impedance& eddy) const;
};

/// Solves the structure that a cut leaves at some distance along its path. All is collective.
class StageSolver {
public:
  /// `results` has the uncut modes, and later the eddy currents.
  StageSolver(Solvers& solvers, const Results& results, const Communicator& comm)
      : solvers_(solvers), results_(results), comm_(comm) {}

  /// Whether a case's cut takes material from parts that vibrate.
  bool changes_structure(const model::Case& model) const;
  /// The uncut structure, standing for that at a distance.
  PathStage uncut(double distance) const;
  /// Without the eddy currents, so that it can precede them.
  PathStage modes(const model::Case& model, double distance, Progress& progress);
  void add_eddy_currents(const model::Case& model, PathStage& stage) const;
  /// Both; none if a reduced model lacks this stage.
  std::optional<PathStage> solve(const model::Case& model, double distance);

private:
  Solvers& solvers_;
  const Results& results_;
  Communicator comm_;
  int n_solved_ = 0;
};

/// A cut along its path, with the stock that it removes. All is collective.
///
/// The modes are solved at a few stages. Any other place takes the shapes of the nearest stage, and
/// frequencies interpolated between the two beside it.
class Pass {
public:
  /// For each real mode, by ascending frequency, and each of `places()`.
  struct ModeTable {
    Matrix gain;  ///< the mode alone cannot chatter while this is below 1
    Matrix omega; ///< [rad/s]
    Matrix decay; ///< ζω, with the dampers [1/s]
  };

  /// Adds stages until interpolation between them is within the tolerance. `solver` may be null.
  Pass(model::Case model, const std::vector<machining::Place>& engaged,
       std::vector<PathStage> stages, StageSolver* solver, const Communicator& comm);

  /// The same pass, with the measured modes of another current.
  Pass at_current(double current) const;

  const model::Case& model() const { return *model_; }
  const Communicator& comm() const { return comm_; }
  const std::vector<PathStage>& stages() const { return stages_; }
  /// Close enough that the modes' shapes change little from one to the next.
  const std::vector<machining::Place>& places() const { return places_; }
  /// The largest relative change of a frequency over the pass.
  double stock_effect() const;

  /// Of the frequencies at a place, relative; 0 at a stage.
  double interpolation_error(double distance) const;
  /// Solves the modes at a place, unless interpolation is good enough there. Returns whether it
  /// did, in which case all that was derived from the pass is out of date.
  bool add_stage(double distance);

  dynamics::System system_at(double distance, const Variant& variant) const;
  const machining::CutSite& site_at(double distance);
  const AirGaps& gaps_at(double distance);
  ModeTable mode_table(const Variant& variant, double depth);

private:
  /// The stage before a place and the one after it; twice the same beyond the ends.
  std::pair<int, int> stages_around(double distance) const;
  int nearest_stage(double distance) const;
  double change_between(int first, int second) const;
  /// Of all coordinates of the nearest stage.
  Vector frequencies_at(double distance) const;
  bool insert_stage(double distance);
  void refine_stages();
  /// Adds a stage half way, and more beside it while they differ from what was interpolated.
  void bisect(double from, double to, int levels);

  std::shared_ptr<const model::Case> model_;
  std::vector<machining::Place> places_;
  std::vector<PathStage> stages_; ///< by distance
  StageSolver* solver_;
  Communicator comm_;
  /// What is derived from the stages, by distance or by stage.
  struct Cache {
    std::map<double, machining::CutSite> sites;
    std::map<int, AirGaps> gaps;
    std::map<int, machining::ModalCutting> cutting;
  };
  Cache cache_;
};

} // namespace lenz::analysis
