#include "lenz/model/cutting.h"

namespace lenz::model {

bool Tool::has_runout() const {
  return std::any_of(teeth.begin(), teeth.end(),
                     [&](const Tooth& tooth) { return tooth.runout != teeth.front().runout; });
}

bool Tool::regular() const {
  for (int j = 0; j < n_teeth(); ++j)
    if (std::abs(teeth[j].offset - 2 * pi * j / n_teeth()) > 1e-9)
      return false;
  return !has_runout();
}

double Tool::angle_behind(int tooth, int back) const {
  return teeth[tooth].offset - tooth_before(tooth, back).offset + (back > tooth ? 2 * pi : 0);
}

double Tool::radius_at(double height) const {
  if (height >= corner_height())
    return diameter / 2 + height * std::tan(pi / 2 - lead_angle);
  return diameter / 2 - corner_radius * std::tan(lead_angle / 2) +
         std::sqrt(height * (2 * corner_radius - height));
}

Cut Cut::at_depth(double depth) const {
  Cut changed = *this;
  changed.axial_depth = depth;
  for (Vec3& corner : changed.path)
    corner.z() += boring ? 0 : axial_depth - depth;
  return changed;
}

} // namespace lenz::model
