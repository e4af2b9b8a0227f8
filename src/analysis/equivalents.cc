#include "steps.h"

#include <fmt/format.h>

namespace lenz::analysis {
namespace {

/// The figures of c = C0 σ t A B², for the magnets on that side of the wall which has more of them.
std::optional<Equivalent::Formula> formula_of(const model::Case& model,
                                              const magnetics::Field& field) {
  std::array<Equivalent::Formula, 2> sides{};
  std::optional<Vec3> first_normal;
  for (const model::Magnet& magnet : model.sources.magnets) {
    const Vec3 center = magnet.block.bounds().center();
    const model::Part* nearest = nullptr;
    for (const model::Part& part : model.structure.parts)
      if (part.material.conductivity > 0 &&
          (nearest == nullptr ||
           part.block.signed_distance(center) < nearest->block.signed_distance(center)))
        nearest = &part;
    if (nearest == nullptr || nearest->block.chart.cylindrical)
      return std::nullopt;
    const auto [near, far] = nearest->block.wall_at(center, nearest->across());
    const Vec3 middle = (near + far) / 2;
    const Vec3 normal = (center - middle).dot(far - near) * (far - near);
    const auto [back, front] = magnet.block.wall_at(center, [&] {
      int across = 0;
      (magnet.block.chart.axes.transpose() * normal).cwiseAbs().maxCoeff(&across);
      return across;
    }());
    const double area = magnet.block.volume() / (front - back).norm();
    first_normal = first_normal.value_or(normal);
    Equivalent::Formula& side = sides[normal.dot(*first_normal) > 0 ? 0 : 1];
    side.area += area;
    side.conductivity += area * nearest->material.conductivity;
    side.thickness += area * (far - near).norm();
    side.flux_density += area * field.flux_density({middle}).front().squaredNorm();
  }
  const Equivalent::Formula& sums = sides[sides[1].area > sides[0].area ? 1 : 0];
  if (sums.flux_density == 0)
    return std::nullopt;
  return Equivalent::Formula{sums.conductivity / sums.area, sums.thickness / sums.area, sums.area,
                             std::sqrt(sums.flux_density / sums.area)};
}

} // namespace

Equivalent equivalent_dashpot(const model::Case& model, const Results& results) {
  const model::DashpotRequest& request = model.exports.value().dashpot.value();
  const Damping& damping = results.damping.value();
  const model::Impedance reported = damping.reported();
  Equivalent equivalent;
  std::vector<double> frequencies = model.sweep_frequencies();
  frequencies.push_back(0);
  // The motion that takes the point one unit along the direction.
  Vector motion = Vector::Zero(reported.size());
  if (model.structure.all_rigid()) {
    const std::vector<model::RigidBody> bodies = model::rigid_bodies(model.structure);
    for (int b = 0; b < count(bodies); ++b)
      if (std::count(bodies[b].parts.begin(), bodies[b].parts.end(), request.at.part) > 0)
        motion.segment<3>(6 * b) = request.direction;
  } else {
    const Vibration& vibration = results.vibration.value();
    const Vector shape = (vibration.basis.displacements({request.at}).transpose() *
                          request.direction)(damping.motions);
    const Eigen::ArrayXd omega = vibration.system.omega(damping.motions);
    int mode = 0;
    Vector((omega > 0).select(shape.array().abs() / omega, 0)).maxCoeff(&mode);
    mode = request.mode.value_or(mode);
    if (mode >= shape.size() || !(std::abs(shape[mode]) > 1e-3 * shape.cwiseAbs().maxCoeff()))
      throw InputError(request.where,
                       fmt::format("mode {} does not move this point along this direction, so no "
                                   "dashpot there can stand for its damping.",
                                   mode + 1));
    motion[mode] = 1 / shape[mode];
    equivalent.mode = mode;
    equivalent.frequency = frequencies.emplace_back(omega[mode] / (2 * pi));
  }
  std::sort(frequencies.begin(), frequencies.end());
  frequencies.erase(std::unique(frequencies.begin(), frequencies.end()), frequencies.end());
  const model::Impedance Z = reported.transformed(motion);
  for (const double frequency : frequencies)
    equivalent.rows.push_back(
        {frequency, Z.damping(2 * pi * frequency)(0, 0), Z.stiffness(2 * pi * frequency)(0, 0)});
  equivalent.formula = formula_of(model, *results.fields.steady);
  return equivalent;
}

} // namespace lenz::analysis
