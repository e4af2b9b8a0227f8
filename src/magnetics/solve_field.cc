#include "lenz/magnetics/solve_field.h"

#include "lenz/core/limits.h"
#include "lenz/magnetics/field_mesh.h"
#include "lenz/magnetics/reaction.h"

#include <fmt/format.h>

#include <utility>

namespace lenz::magnetics {
namespace {

std::vector<double> steady_strengths(const model::Sources& sources) {
  std::vector<double> strengths;
  for (const model::Coil& coil : sources.coils)
    strengths.push_back(coil.strength.steady());
  return strengths;
}

SourceField coil_alone(model::Sources sources, int coil, Magnetisation induced = {}) {
  for (model::Magnet& magnet : sources.magnets)
    magnet.remanence.setZero();
  std::vector<double> strengths(sources.coils.size());
  strengths[coil] = 1;
  return {std::move(sources), strengths, std::move(induced)};
}

/// The solution on one mesh.
class Level {
public:
  Level(const model::Sources& sources, std::shared_ptr<const Magnetostatics> problem)
      : sources_(sources), problem_(std::move(problem)),
        h_(problem_->solve(steady_strengths(sources))) {
    fields_.n_unknowns = problem_->space().layout().n_nodes;
    fields_.steady = std::make_shared<SourceField>(sources, steady_strengths(sources),
                                                   problem_->magnetisation(problem_->induced(h_)));
    for (const int c : sources.varying()) {
      changes_.push_back(change_towards(c, 1 - sources.coils[c].strength.steady()));
      fields_.varying.push_back(coil_alone(sources, c, problem_->magnetisation(changes_.back())));
    }
  }

  int n_unknowns() const { return fields_.n_unknowns; }

  /// B of each field at this rank's range of some points, a column for each point.
  std::vector<Matrix> sample(const Points& points) const {
    const Range own = problem_->space().layout().comm.local_range(count(points));
    const Points mine(points.begin() + own.begin, points.begin() + own.end);
    std::vector<Matrix> samples;
    for (int k = -1; k < count(fields_.varying); ++k) {
      const SourceField& field = k < 0 ? *fields_.steady : fields_.varying[k];
      samples.emplace_back(flattened(field.flux_density(mine)).reshaped(3, own.size()));
    }
    return samples;
  }

  std::shared_ptr<const Reaction> reaction() const {
    return std::make_shared<Reaction>(problem_, h_);
  }

  Fields fields() const {
    Fields fields = fields_;
    const Vector B = problem_->flux_density(h_);
    const PotentialSpace& space = problem_->space();
    constexpr int n_points = PolarisedCell::n_points;
    // Each corner shows the point that is nearest to it.
    const Eigen::Matrix4d nearest =
        (PolarisedCell::reference().points.array() > 0.5).cast<double>();
    for (int c = 0; c < count(space.corners()); ++c)
      if (space.body_at(n_points * c) >= count(sources_.magnets))
        fields.iron.push_back(
            {space.corners()[c],
             PolarisedCell::PointVectors(&B[3 * n_points * c]) * nearest.transpose()});
    return fields;
  }

  void warn_of_linked_iron(Progress& progress) const {
    for (int c = 0; c < count(sources_.coils); ++c)
      if (problem_->misfit(c) > 0.25)
        progress.warn(sources_.coils[c].where.annotate(fmt::format(
            "coil \"{}\" links a closed ring of iron. The flux that circles in it, from {:.0f}% of "
            "the coil's field there, is left out. Cut an air gap into the ring.",
            sources_.coils[c].name, 100 * problem_->misfit(c))));
  }

  /// A varying field is exact when its coil is on and when it is off, and linear otherwise.
  void warn_of_saturation(Progress& progress) const {
    const auto curved = [](const model::Iron& piece) { return !piece.bh_curve.empty(); };
    if (std::none_of(sources_.iron.begin(), sources_.iron.end(), curved))
      return;
    const std::vector<int> varying = sources_.varying();
    for (int k = 0; k < count(varying); ++k) {
      const model::Coil& coil = sources_.coils[varying[k]];
      double trial = coil.strength.harmonic() ? -0.5 : 0.5;
      for (const auto& [time, factor] : coil.strength.history)
        if (std::abs(factor - 0.5) > std::max(0.5, std::abs(trial - 0.5)))
          trial = factor;
      const double error = std::abs(trial - coil.strength.steady()) *
                           size_of(change_towards(varying[k], trial) - changes_[k]);
      if (error > 0.05 * size_of(changes_[k]))
        progress.warn(coil.where.annotate(fmt::format(
            "the iron saturates as \"{}\" varies. Its answer is taken as linear between off and "
            "on, which errs by {:.0f}% of the full change at {:g} times the nominal strength.",
            coil.name, 100 * error / size_of(changes_[k]), trial)));
    }
  }

  /// Past its last point a curve has the slope of air, which is right only if it has saturated.
  void warn_of_short_curves(Progress& progress) const {
    const PotentialSpace& space = problem_->space();
    for (int i = 0; i < count(sources_.iron); ++i) {
      const model::Iron& piece = sources_.iron[i];
      if (piece.bh_curve.empty())
        continue;
      const auto [H, B] = piece.bh_curve.back();
      const auto [H_before, B_before] = *(piece.bh_curve.end() - 2);
      double beyond = 0;
      for (int q = 0; q < count(space.points()); ++q)
        if (space.body_at(q) == count(sources_.magnets) + i &&
            h_.segment<3>(3 * q).norm() > mu0 * H)
          beyond += space.volumes()[3 * q] / piece.solid.volume();
      beyond = space.layout().comm.sum(beyond);
      if (beyond > 0.02 && B - B_before > 3 * mu0 * (H - H_before))
        progress.warn(piece.where.annotate(fmt::format(
            "{:.0f}% of iron \"{}\" is past the end of its B-H curve, at {:.3g} T, and is taken as "
            "saturated there. Extend the curve.",
            100 * beyond, piece.name, B)));
    }
  }

private:
  /// The polarisation per unit strength between a coil's steady strength and another.
  Vector change_towards(int coil, double strength) const {
    std::vector<double> strengths = steady_strengths(sources_);
    const double change = strength - std::exchange(strengths[coil], strength);
    return (problem_->induced(problem_->solve(strengths)) - problem_->induced(h_)) / change;
  }

  double size_of(const Vector& field) const {
    const PotentialSpace& space = problem_->space();
    return std::sqrt(space.layout().comm.sum(field.cwiseAbs2().dot(space.volumes())));
  }

  const model::Sources& sources_;
  std::shared_ptr<const Magnetostatics> problem_;
  Vector h_;
  std::vector<Vector> changes_;
  Fields fields_;
};

/// The relative change from one level to the next, in the measures of `FieldAccuracy`.
double largest_change(const Level& coarse, const Level& fine, const FieldAccuracy& accuracy,
                      const Communicator& comm) {
  double largest = 0;
  for (int group = -1; group < count(accuracy.probes); ++group) {
    const Points& points = group < 0 ? accuracy.in_conductors : accuracy.probes[group];
    const std::vector<Matrix> before = coarse.sample(points);
    const std::vector<Matrix> after = fine.sample(points);
    for (int k = 0; k < count(after); ++k) {
      const Matrix moments = comm.sum(after[k] * after[k].transpose());
      if (moments.trace() == 0)
        continue;
      const double scatter = comm.sum((after[k] - before[k]).squaredNorm()) / moments.trace();
      // Each principal component counts by itself, unless it is weak beside the others.
      const Matrix scale = moments + 0.1 * moments.trace() * Mat3::Identity();
      const Matrix change = moments - comm.sum(before[k] * before[k].transpose());
      largest = std::max(
          largest,
          group >= 0 ? 2 * std::sqrt(scatter)
                     : symmetric_eigenpairs(change, scale).values.cwiseAbs().maxCoeff() + scatter);
    }
  }
  return largest;
}

} // namespace

Fields solve_field(const model::Sources& sources, const FieldAccuracy& accuracy,
                   const Communicator& comm, Progress& progress) {
  if (!sources.permeable()) {
    Fields fields{std::make_shared<SourceField>(sources, steady_strengths(sources))};
    for (const int c : sources.varying())
      fields.varying.push_back(coil_alone(sources, c));
    return fields;
  }

  // The next mesh has some three times the unknowns of one that is below this.
  constexpr double bytes_per_unknown = 3000;
  const double max_unknowns =
      limits::stage_bytes(comm) / (bytes_per_unknown * std::pow(FieldMeshes::refinement, 3));
  progress.stage("magnet field");
  FieldMeshes meshes(sources, accuracy.conductors, comm);
  const auto next_level = [&](int n_expected) {
    // The triangulation goes before the solve.
    auto problem = std::make_shared<const Magnetostatics>(sources, meshes.next(n_expected));
    return std::make_unique<Level>(sources, std::move(problem));
  };
  auto coarse = next_level(2);
  for (int n_expected = 1;;) {
    auto fine = next_level(n_expected);
    // Errors fall with about the power 1.7 of the cells' size, so each level halves them.
    const double error = largest_change(*coarse, *fine, accuracy, comm);
    progress.note(
        fmt::format("{} unknowns, estimated error {:.2g}%", fine->n_unknowns(), 100 * error));
    if (error > accuracy.tolerance && fine->n_unknowns() < max_unknowns) {
      // The error seldom falls, or the unknowns grow, faster than the cells lose volume.
      const double room = std::min(error / accuracy.tolerance, max_unknowns / fine->n_unknowns());
      n_expected = 1 + static_cast<int>(std::log(room) / (3 * std::log(FieldMeshes::refinement)));
      coarse = std::move(fine);
      continue;
    }
    if (error > accuracy.tolerance)
      progress.warn(fmt::format("the magnet field reached an estimated error of {:.2g}% with the "
                                "largest mesh, not the {:.2g}% that the tolerance leaves it.",
                                100 * error, 100 * accuracy.tolerance));
    fine->warn_of_linked_iron(progress);
    fine->warn_of_short_curves(progress);
    coarse->warn_of_saturation(progress);
    Fields fields = fine->fields();
    fields.error_estimate = error;
    fine.reset();
    // The reaction is only a correction, and its matrix is factorised.
    if (accuracy.needs_reaction)
      fields.reaction = coarse->reaction();
    return fields;
  }
}

} // namespace lenz::magnetics
