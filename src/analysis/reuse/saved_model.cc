// A reduced model holds the results of a run's finite-element solves, without their meshes.

#include "analysis/steps.h"
#include "dependencies.h"
#include "lenz/core/limits.h"
#include "lenz/structure/sampled_motions.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

struct Basis {
  const char* name;
  std::string (*key)(const model::Case&);
  const char* meaning;
};

/// What a case must share with the one that its reduced model comes from.
constexpr std::array<Basis, 3> bases{
    {{"structure", structure_key,
      "parts, supports, masses, springs, gravity, mode count or tolerance"},
     {"sources", sources_key, "magnets, iron, coils, temperature or self_induction"},
     {"coordinates", coordinates_key, "measured modes, or absorbers' places or masses"}}};

/// All but the shapes.
void keep_modes(const Keeper& keep, structure::Modes& modes) {
  keep("n_natural", modes.n_natural);
  keep("omega", modes.omega);
  keep("damping_ratios", modes.damping_ratios);
  keep("weight", modes.weight);
  keep("n_unknowns", modes.n_unknowns);
  if (keep.presence("error_estimate", modes.error_estimate))
    keep("error_estimate", modes.error_estimate.value());
}

void keep_damping(const Keeper& keep, Damping& damping) {
  damping.eddy.impedance.keep(keep.within("all"));
  damping.on_modes.keep(keep.within("on_modes"));
  keep("n_unknowns", damping.eddy.n_unknowns);
  keep("error_estimate", damping.error_estimate);
  keep("motions", damping.motions);
  damping.names.resize(damping.motions.size());
  for (int k = 0; k < count(damping.names); ++k)
    keep.within("coordinate", k + 1)("name", damping.names[k]);
  if (keep.presence("drive", damping.drive))
    damping.drive.value().impedance.keep(keep.within("drive"));
}

/// A column for each place whose own flexibility the residual modes hold.
Matrix loaded_places(const model::Case& model) {
  const structure::ModeRequest request = mode_request(model, model.sources);
  Points places;
  for (const auto* points : {&request.load_points, &request.load_region})
    for (const model::PartPoint& point : *points)
      places.push_back(point.position);
  return flattened(places).reshaped(3, count(places));
}

class SavedSolvers : public Solvers {
public:
  explicit SavedSolvers(std::shared_ptr<const Archive> archive)
      : archive_(std::move(archive)), keep_(Keeper::restoring(*archive_)) {}

  Field field(const model::Case& /*model*/, const Communicator& /*comm*/,
              Progress& /*progress*/) override {
    return {};
  }

  structure::Modes modes(const model::Case& model, const Communicator& /*comm*/,
                         Progress& progress) override {
    const Matrix& known = archive_->get("loaded_places");
    const Matrix wanted = loaded_places(model);
    const double reach = model.structure.bounds().diagonal().norm() / 20;
    for (const auto& place : wanted.colwise())
      if (known.size() == 0 || (known.colwise() - place).colwise().norm().minCoeff() > reach) {
        progress.warn(fmt::format(
            "the reduced model was made without a force near [{:.4g}] mm, so it lacks the "
            "flexibility of the omitted modes there.",
            fmt::join(Vec3(1000 * place), ", ")));
        break;
      }
    return restored(keep_.within("modes"), model);
  }

  structure::Modes modes_after(const model::Case& model, const PathStage& stage,
                               const Communicator& /*comm*/, Progress& progress) override {
    if (const auto saved = find(model, stage))
      return restored(*saved, model);
    progress.warn("the reduced model was made for another pass, or for other positions along it, "
                  "so the lobes use the modes of the uncut part.");
    return stage.vibration.modes;
  }

  bool covers(const model::Case& model, const PathStage& stage) const override {
    return find(model, stage).has_value();
  }

  Damping damping(const model::Case& model, const Results& results, const Communicator& /*comm*/,
                  Progress& /*progress*/) override {
    Damping damping;
    keep_damping(keep_.within("eddy"), damping);
    if (archive_->has("mode_errors"))
      keep_("mode_errors", damping.mode_errors);
    if (!model.needs_drive())
      damping.drive.reset();
    else
      damping.drive.value().strengths = model.sources.varying_strengths();
    if (const auto map = from_refitted(model, results.vibration.value()))
      refit(*map, model, results.vibration.value(), damping);
    return damping;
  }

  model::Impedance impedance_after(const model::Case& model, const PathStage& stage,
                                   const Results& results) override {
    model::Impedance eddy = results.damping.value().on_modes;
    if (const auto saved = find(model, stage)) {
      eddy.keep(saved->within("eddy"));
      if (const auto map = from_refitted(model, stage.vibration))
        eddy = eddy.transformed(*map);
    }
    return eddy;
  }

  std::optional<Archive> reduced_model(const model::Case& /*model*/, Results& /*results*/,
                                       const Communicator& /*comm*/,
                                       Progress& /*progress*/) override {
    return std::nullopt;
  }

private:
  /// From a vibration's coordinates to the saved ones, if its measured modes are other fits.
  std::optional<Matrix> from_refitted(const model::Case& model, const Vibration& vibration) const {
    const std::string saved = archive_->text("coordinates");
    if (saved == coordinates_key(model))
      return std::nullopt;
    const Matrix measured = refitted_modes(saved, model).value();
    const int n = vibration.basis.n_computed();
    const int n_idle = vibration.basis.absorber_coordinates().size();
    Matrix map = Matrix::Zero(n + measured.rows() + n_idle, vibration.basis.size());
    map.topLeftCorner(n, n).setIdentity();
    map.block(n, n, measured.rows(), measured.cols()) = measured;
    map.bottomRightCorner(n_idle, n_idle).setIdentity();
    return map;
  }

  static void refit(const Matrix& map, const model::Case& model, const Vibration& vibration,
                    Damping& damping) {
    damping.on_modes = damping.on_modes.transformed(map);
    damping.mode_errors.resize(0);
    if (auto& drive = damping.drive)
      drive->impedance =
          drive->impedance.transformed(drive_coordinates(map, count(drive->strengths)));
    if (model.structure.all_rigid())
      return;
    damping.eddy.impedance = damping.on_modes;
    damping.report_modes(vibration.system);
  }

  static structure::Modes restored(const Keeper& keep, const model::Case& model) {
    structure::Modes modes;
    keep_modes(keep, modes);
    modes.shapes = structure::restored_samples(keep, count(model.structure.parts));
    return modes;
  }

  std::optional<Keeper> find(const model::Case& model, const PathStage& stage) const {
    for (int s = 1; s <= archive_->get("n_stages")(0); ++s) {
      std::string stock;
      keep_.within("stage", s)("stock", stock);
      if (stock == stock_key(model, stage.distance))
        return keep_.within("stage", s);
    }
    return std::nullopt;
  }

  std::shared_ptr<const Archive> archive_;
  Keeper keep_;
};

/// The first thing in a case that needs the field itself.
std::string field_user(const model::Case& model) {
  for (const model::Damper& damper : model.dampers)
    if (damper.yield && damper.yield->field_point)
      return fmt::format("damper \"{}\"", damper.name);
  return model.field                               ? "[field]"
         : model.induced                           ? "[induced]"
         : model.exports && model.exports->dashpot ? "the dashpot of [export]"
                                                   : "";
}

} // namespace

std::optional<Archive> Solvers::reduced_model(const model::Case& model, Results& results,
                                              const Communicator& comm, Progress& progress) {
  progress.stage("reduced model");
  Archive archive;
  const Keeper keep = Keeper::storing(archive);
  archive.put("reduced_model_format", Matrix::Constant(1, 1, model::ReducedModel::format));
  for (const Basis& basis : bases)
    archive.put_text(basis.name, {basis.key(model)});
  archive.put_text("frequencies", {frequencies_key(model)});
  archive.put("loaded_places", loaded_places(model));

  double error = 0;
  const auto store = [&](const Keeper& to, structure::Modes& modes) {
    constexpr double for_shapes = 0.8; // of the largest file that can be read
    const double room =
        for_shapes * limits::file_bytes / sizeof(double) / (1 + count(results.stages));
    keep_modes(to, modes);
    error = std::max(error, structure::store_samples(to, model.structure.parts, modes,
                                                     {model.tolerance / 2, room}, comm));
  };
  if (structure::Modes& modes = results.vibration.value().modes; modes.shapes)
    store(keep.within("modes"), modes);
  int n_stages = 0;
  for (PathStage& stage : results.stages)
    if (stage.remaining) {
      const Keeper to = keep.within("stage", ++n_stages);
      std::string stock = stock_key(model, stage.distance);
      to("stock", stock);
      stage.eddy.keep(to.within("eddy"));
      store(to, stage.vibration.modes);
    }
  keep("n_stages", n_stages);
  if (std::optional<Damping>& damping = results.damping) {
    keep_damping(keep.within("eddy"), *damping);
    keep("mode_errors", damping->mode_errors);
  }
  if (error > model.tolerance)
    progress.warn(fmt::format("the reduced model is as large as it may be, but its compliances "
                              "differ from this run's by up to {:.2g}%.",
                              100 * error));
  return archive;
}

void validate_reduced_model(const model::Case& model) {
  const model::ReducedModel& saved = model.reduced_model.value();
  const Archive& archive = *saved.archive;
  const auto refuse = [&](const std::string& cause) {
    throw InputError(saved.where, cause + ".\nLeave out \"reduced_model\", to solve afresh.");
  };
  for (const Basis& basis : bases)
    if (const std::string key = archive.text(basis.name);
        key != basis.key(model) && !(basis.key == coordinates_key && refitted_modes(key, model)))
      refuse(fmt::format("this reduced model was made with other {}", basis.meaning));
  if (const std::string user = field_user(model); !user.empty())
    refuse(fmt::format("{} needs the magnet field, which a reduced model does not hold", user));
  if (!model.needs_dynamics())
    refuse("a reduced model is for [modes], [[frf]], [[tap]], [stability] and [transient]");
  if (model.damping && archive.text("frequencies") != frequencies_key(model))
    refuse("this reduced model was not made for the frequencies of [damping]");
  if (model.needs_drive() && model.needs_eddy_currents() && archive.get("eddy_has_drive")(0) == 0)
    refuse("this reduced model was made without a [transient], so it lacks the varying sources");
}

std::shared_ptr<Solvers> solvers_for(const model::Case& model, std::shared_ptr<Solvers> otherwise) {
  if (model.reduced_model)
    return std::make_shared<SavedSolvers>(model.reduced_model->archive);
  return otherwise;
}

} // namespace lenz::analysis
