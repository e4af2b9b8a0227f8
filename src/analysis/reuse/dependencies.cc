#include "dependencies.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>

#include <iterator>
#include <sstream>

namespace lenz::analysis {
namespace {

class Key {
public:
  /// Rounded, since another machine may differ in the last digits.
  Key& operator<<(double number) {
    text += fmt::format("{:.9g} ", number + 0.0);
    return *this;
  }
  Key& operator<<(const Matrix& values) {
    for (const double number : values.reshaped())
      *this << number;
    return *this;
  }
  Key& operator<<(const model::PartPoint& point) { return *this << point.part << point.position; }

  Key& add(const model::Case& model, std::initializer_list<const char*> sections) {
    for (const char* name : sections)
      text += (model.sections.count(name) > 0 ? model.sections.at(name) : "") + '\n';
    return *this;
  }

  std::string text;
};

} // namespace

std::string structure_key(const model::Case& model) {
  Key key;
  key.add(model, {"part", "joint", "support"})
      << model.mode_count << model.tolerance
      << (model.statics ? model.statics->gravity : Vec3::Zero());
  for (const model::PointMass& mass : model.structure.masses)
    key << mass.at << mass.mass;
  for (const model::Spring& spring : model.structure.springs)
    key << spring.at << spring.against.value_or(spring.at) << spring.stiffness;
  return key.text;
}

std::string loads_key(const std::vector<model::PartPoint>& loads) {
  Key key;
  for (const model::PartPoint& point : loads)
    key << point;
  return key.text + '\n';
}

std::string sources_key(const model::Case& model) {
  return Key()
      .add(model, {"magnet", "iron", "coil", "uniform_field", "temperature", "self_induction"})
      .text;
}

std::string field_key(const model::Case& model) {
  Key key{sources_key(model)};
  key.add(model, {"tolerance", "field", "part"});
  for (const model::Damper& damper : model.dampers)
    if (damper.yield && damper.yield->field_point)
      key << *damper.yield->field_point;
  return key.text;
}

std::string coordinates_key(const model::Case& model) {
  Key key;
  for (const model::MeasuredMode& mode : model.measured_modes)
    key << static_cast<int>(mode.body) << mode.direction << mode.omega << mode.damping_ratio
        << mode.mass;
  for (const model::Absorber& absorber : model.absorbers)
    key << absorber.at.point.value_or(model::PartPoint()) << static_cast<int>(absorber.at.body)
        << absorber.directions << absorber.mass;
  return key.text;
}

std::optional<Matrix> refitted_modes(const std::string& saved, const model::Case& model) {
  constexpr int per_mode = 7; // body, direction, omega, damping ratio, mass
  model::Case absorbers;
  absorbers.absorbers = model.absorbers;
  const std::string tail = coordinates_key(absorbers);
  if (model.measurements.frfs.empty() || !boost::ends_with(saved, tail))
    return std::nullopt;
  std::istringstream words(saved.substr(0, saved.size() - tail.size()));
  const std::vector<double> numbers{std::istream_iterator<double>(words), {}};
  if (count(numbers) % per_mode != 0)
    return std::nullopt;
  const Matrix old = Matrix::Map(numbers.data(), per_mode, count(numbers) / per_mode);
  Matrix amplitudes = Matrix::Zero(old.cols(), count(model.measured_modes));
  for (int k = 0; k < count(model.measured_modes); ++k) {
    const model::MeasuredMode& mode = model.measured_modes[k];
    Index j = 0;
    while (j < old.cols() && (old(0, j) != static_cast<int>(mode.body) ||
                              (old.block<3, 1>(1, j) - mode.direction).norm() > 1e-6))
      ++j;
    if (j == old.cols())
      return std::nullopt;
    amplitudes(j, k) = std::sqrt(old(per_mode - 1, j) / mode.mass);
  }
  return amplitudes;
}

std::string conduction_key(const model::Case& model) {
  return Key().add(model, {"temperature", "self_induction", "coil", "uniform_field"}).text;
}

std::string frequencies_key(const model::Case& model) {
  Key key;
  key.add(model, {"damping", "induced"});
  for (const double frequency : model.output.frequencies)
    key << frequency;
  return key.text;
}

std::string stock_key(const model::Case& model, double distance) {
  const model::Tool& tool = model.tool.value();
  const model::Cut& cut = model.cut.value();
  Key key;
  key << distance << tool.diameter << tool.corner_radius << tool.lead_angle << cut.axial_depth
      << cut.radial_depth << (cut.up_milling ? 1 : 0) << flattened(cut.path);
  return key.text;
}

} // namespace lenz::analysis
