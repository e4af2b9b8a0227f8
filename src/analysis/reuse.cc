#include "lenz/analysis/reuse.h"

#include "lenz/magnetics/reaction.h"
#include "steps.h"

namespace lenz::analysis {
namespace {

/// All that a result depends on, as bytes.
class Key {
public:
  Key& operator<<(double number) {
    text.append(reinterpret_cast<const char*>(&number), sizeof number);
    return *this;
  }
  Key& operator<<(const Matrix& values) {
    for (const double number : values.reshaped())
      *this << number;
    return *this;
  }
  Key& operator<<(const model::PartPoint& point) { return *this << point.part << point.position; }

  Key& add(const Sections& sections, std::initializer_list<const char*> names) {
    for (const char* name : names)
      text += (sections.count(name) > 0 ? sections.at(name) : "") + '\0';
    return *this;
  }

  std::string text;
};

/// The points at which a field must be accurate count too.
std::string field_key(const model::Case& model, const Sections& sections) {
  Key key;
  key.add(sections, {"magnet", "iron", "coil", "uniform_field", "temperature", "tolerance",
                     "self_induction", "field", "part"});
  for (const model::Damper& damper : model.dampers)
    if (damper.yield && damper.yield->field_point)
      key << *damper.yield->field_point;
  return key.text;
}

/// How far all magnets have moved as one. Magnets alone are meshed without regard to the parts.
std::optional<Vec3> common_shift(const model::Case& from, const model::Case& to) {
  const std::vector<model::Magnet>& before = from.sources.magnets;
  const std::vector<model::Magnet>& after = to.sources.magnets;
  if (before.size() != after.size() || from.tolerance != to.tolerance ||
      from.self_induction != to.self_induction ||
      from.needs_eddy_currents() != to.needs_eddy_currents() || !to.sources.iron.empty() ||
      !to.sources.coils.empty())
    return std::nullopt;
  const Vec3 shift = after.front().block.chart.origin - before.front().block.chart.origin;
  for (int m = 0; m < count(before); ++m) {
    const geometry::Block& a = before[m].block;
    const geometry::Block& b = after[m].block;
    if ((b.chart.origin - a.chart.origin - shift).norm() > 1e-3 * geometry::resolution(a) ||
        a.chart.axes != b.chart.axes || a.chart.cylindrical != b.chart.cylindrical ||
        !a.box.isApprox(b.box) || a.volume() != b.volume() ||
        before[m].remanence != after[m].remanence || before[m].name != after[m].name ||
        before[m].relative_permeability != after[m].relative_permeability ||
        before[m].coercivity != after[m].coercivity)
      return std::nullopt;
  }
  return shift;
}

} // namespace

Reuse::Field Reuse::field(const model::Case& model, const Team& team, Progress& progress) {
  const auto solve = [&](const model::Case& which) {
    return [&](Progress& warnings) { return field_and_forces(which, team, warnings); };
  };
  const std::optional<Vec3> shift = common_shift(base_, model);
  if (!shift)
    return own_field_.get(field_key(model, sections_), solve(model), progress);
  Field field = base_field_.get("", solve(base_), progress);
  magnetics::Fields& fields = field.first;
  fields.steady = std::make_shared<magnetics::SourceField>(model.sources, std::vector<double>(),
                                                           fields.steady->induced().moved(*shift));
  if (fields.reaction)
    fields.reaction = std::make_shared<magnetics::Reaction>(fields.reaction->moved(*shift));
  return field;
}

structure::Modes Reuse::modes(const model::Case& model, const Team& team, Progress& progress) {
  const structure::ModeRequest request = mode_request(model, base_.sources);
  Key key;
  key.add(sections_, {"part", "joint", "support"})
      << request.count << request.tolerance << request.gravity;
  for (const auto* points : {&request.load_points, &request.load_region}) {
    key << count(*points);
    for (const model::PartPoint& point : *points)
      key << point;
  }
  for (const model::PointMass& mass : model.structure.masses)
    key << mass.at << mass.mass;
  for (const model::Spring& spring : model.structure.springs)
    key << spring.at << spring.against.value_or(spring.at) << spring.stiffness;
  modes_key_ = key.text;
  return modes_.get(
      key.text,
      [&](Progress& warnings) {
        stages_.clear();
        damping_.clear();
        return structure::compute_modes(model.structure, request, team, warnings);
      },
      progress);
}

structure::Modes
Reuse::modes_after(const model::Case& model, int stage, double distance,
                   const std::function<structure::Modes(const model::Sources&)>& make) {
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  Key key;
  key << distance << tool.diameter << tool.corner_radius << tool.lead_angle << cut.axial_depth
      << cut.radial_depth << (cut.up_milling ? 1 : 0) << flattened(cut.path);
  Progress silent;
  return stages_[stage].get(
      key.text, [&](Progress& /*warnings*/) { return make(base_.sources); }, silent);
}

Damping Reuse::damping(const model::Case& model, const std::function<Damping(Progress&)>& make,
                       Progress& progress) {
  Key key{modes_key_ + field_key(model, sections_)};
  key.add(sections_, {"joint", "damping", "induced", "output"});
  for (const model::MeasuredMode& mode : model.measured_modes)
    key << static_cast<int>(mode.body) << mode.direction << mode.omega << mode.damping_ratio
        << mode.mass;
  for (const model::Absorber& absorber : model.absorbers)
    key << absorber.at.point.value_or(model::PartPoint()) << static_cast<int>(absorber.at.body)
        << absorber.directions << absorber.mass;
  return damping_.get(key.text, make, progress);
}

} // namespace lenz::analysis
