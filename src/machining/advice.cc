#include "lenz/machining/advice.h"

namespace lenz::machining {

void CutMotion::include(const CutMotion& other) {
  vibration = std::max(vibration, other.vibration);
  wall_error = std::max(wall_error, other.wall_error);
  floor_error = std::max(floor_error, other.floor_error);
  gap_closure = std::max(gap_closure, other.gap_closure);
}

Excess largest_excess(const CutMotion& motion, const model::CutLimits& limits,
                      const model::Cut& cut, double depth) {
  std::vector<Excess> all{{motion.vibration / limits.vibration, Bound::vibration},
                          {motion.form_error() / limits.form_error, Bound::form_error},
                          {motion.gap_closure / limits.gap_closure, Bound::gap}};
  if (!cut.boring)
    all.insert(all.end(), {{3 * motion.vibration / cut.radial_depth, Bound::vibration},
                           {2 * motion.wall_error / cut.radial_depth, Bound::form_error},
                           {3 * motion.vibration / depth, Bound::vibration, true},
                           {2 * motion.floor_error / depth, Bound::form_error, true}});
  return *std::max_element(all.begin(), all.end(),
                           [](const Excess& a, const Excess& b) { return a.ratio < b.ratio; });
}

} // namespace lenz::machining
