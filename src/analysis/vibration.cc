#include "lenz/dynamics/gyroscopic.h"
#include "lenz/machining/tool_path.h"
#include "steps.h"

namespace lenz::analysis {
namespace {

template <typename Requests>
void add_ports(const Requests& requests, std::vector<model::PartPoint>& points) {
  for (const auto& request : requests)
    for (const model::Port* port : {&request.input, &request.output})
      if (port->point)
        points.push_back(*port->point);
}

} // namespace

structure::ModeRequest mode_request(const model::Case& model, const model::Sources& sources) {
  constexpr int n_cutter_samples = 12;
  const model::Structure& structure = model.structure;
  structure::ModeRequest request{model.mode_count, model.tolerance};
  add_ports(model.frfs, request.load_points);
  add_ports(model.taps, request.load_points);
  add_ports(model.bar_tips(), request.load_points);
  for (const model::Absorber& absorber : model.absorbers)
    if (absorber.at.point)
      request.load_points.push_back(*absorber.at.point);
  for (const model::Damper& damper : model.dampers)
    for (const model::Damper::Link& link : damper.links)
      for (const auto& point : {link.at.point, link.against})
        if (point)
          request.load_points.push_back(*point);
  if (model.induced)
    request.load_points.insert(request.load_points.end(), model.induced->points.begin(),
                               model.induced->points.end());
  if (model.statics) {
    request.gravity = model.statics->gravity;
    for (const model::PointForce& force : model.statics->forces)
      request.load_points.push_back(force.at);
  }
  if ((model.transient || model.stability) && model.tool && model.cut) {
    request.region_share = lost_compliance(model) / model.tolerance;
    request.load_region =
        machining::swept_points(structure, *model.tool, *model.cut, n_cutter_samples);
    if (const auto part = structure.nearest_part(model.tool->tip, model::Body::tool))
      request.load_region.push_back({*part, model.tool->tip});
  }
  if (model.needs_eddy_currents() && model.needs_dynamics())
    for (const geometry::Block& source : sources.blocks()) {
      const Vec3 center = source.bounds().center();
      if (const auto part = structure.nearest_part(center))
        request.load_region.push_back({*part, structure.parts[*part].block.closest_point(center)});
    }
  return request;
}

Vibration vibration_of(const model::Case& model, const structure::Modes& modes) {
  const dynamics::ModalBasis basis(model.structure.parts, modes.shapes, model.measured_modes,
                                   model.absorbers);
  dynamics::System system =
      dynamics::join_modes(modes.omega, modes.damping_ratios, modes.n_natural, model.measured_modes,
                           basis.absorber_coordinates().size());
  system.gyroscopic = dynamics::gyroscopic_matrix(model.structure.parts, basis);
  system.spindle_speed = model.spindle_speed;
  return {modes, basis, system, dynamics::DamperSet(model, basis, system)};
}

Vibration solve_vibration(const model::Case& model, const Communicator& comm, Progress& progress,
                          Solvers& solvers) {
  const structure::Modes modes =
      model.structure.can_move() ? solvers.modes(model, comm, progress) : structure::Modes();
  if ((model.transient || model.stability) && (modes.omega.array() == 0).any())
    throw InputError(model.transient ? model.transient->where : model.stability->where,
                     "the supports leave a part free to move, so the cutter would push it away.\n"
                     "Add a [[support]] that holds it in every direction.");
  return vibration_of(model, modes);
}

Points static_deflections(const model::StaticRequest& request, const Vibration& vibration,
                          const dynamics::System& system, Progress& progress) {
  Vector force = Vector::Zero(vibration.system.size());
  force.head(vibration.modes.weight.size()) = vibration.modes.weight;
  const std::vector<model::Absorber>& absorbers = vibration.basis.absorbers();
  for (int a = 0; a < count(absorbers); ++a) {
    force += vibration.basis.absorber_shapes(a).transpose() * (absorbers[a].mass * request.gravity);
  }
  for (const model::PointForce& load : request.forces)
    force += vibration.basis.displacements({load.at}).transpose() * load.force;
  if ((system.omega.array() == 0 && force.array().abs() > 1e-6 * force.norm()).any())
    progress.warn("the static loads push a part that is free to move. Its deflection leaves out "
                  "that motion.");
  const Vector u =
      vibration.basis.displacements(request.points) * dynamics::static_deflection(system, force);
  Points deflections;
  for (int p = 0; p < count(request.points); ++p)
    deflections.emplace_back(u.segment<3>(3 * p));
  return deflections;
}

} // namespace lenz::analysis
