#include "measured_file.h"

#include <fmt/format.h>

namespace lenz::input {

bool Dof::same_place(const Dof& other) const {
  const bool numbered = node != 0 && other.node != 0;
  return (numbered ? node == other.node
                   : name.empty() || other.name.empty() || name == other.name) &&
         (direction * other.direction == 0 || std::abs(direction) == std::abs(other.direction));
}

bool Dof::along(const Vec3& case_direction) const {
  const int axis = std::abs(direction) - 1;
  return axis < 0 || (axis < 3 && std::abs(case_direction[axis]) > 1e-6);
}

std::string Dof::text() const {
  std::string place = node != 0      ? fmt::format("node {}", node)
                      : name.empty() ? "a point"
                                     : fmt::format("\"{}\"", name);
  if (direction == 0)
    return place;
  return fmt::format("{} {}{}{}", place, direction > 0 ? '+' : '-',
                     std::abs(direction) > 3 ? "R" : "", "XYZ"[(std::abs(direction) - 1) % 3]);
}

void check_driving_point(const Location& where, const Dof& response, const Dof& force,
                         const Vec3& direction, Progress& progress) {
  if (!response.same_place(force))
    progress.warn(where.annotate(fmt::format(
        "the response is at {} and the force at {}, so this is a cross FRF. It is used as that of "
        "a driving point, and the limits from it may be far too high. Tap where the sensor is, "
        "along its axis.",
        response.text(), force.text())));
  else if (!response.along(direction) || !force.along(direction))
    progress.warn(where.annotate(fmt::format(
        "this was measured at {}, but is applied along [{:.3g}]. Check \"direction\", "
        "unless the test had other axes than the case.",
        (response.direction != 0 ? response : force).text(), fmt::join(direction, ", "))));
}

void StoredSignal::set_unit(const std::string& text) {
  label = text;
  if (text.empty())
    return;
  if (const auto newtons = label_scale(text, units::force)) {
    kind = Kind::force;
    scale = newtons;
  } else if (const auto motion = motion_unit(text)) {
    kind = Kind::motion;
    scale = motion->scale;
    derivatives = motion->derivatives;
  }
}

} // namespace lenz::input
