#include "lenz/machining/stability/site_stability.h"

namespace lenz::machining {

void SiteStability::prepare(double spindle_speed) {
  const bool changed = system_.gyroscopic.size() > 0 && system_.spindle_speed != spindle_speed;
  if ((averaged_ || periodic_) && !changed)
    return;
  system_.spindle_speed = spindle_speed;
  if (zero_order_)
    averaged_.emplace(system_, model_.tool.value(), model_.cut.value(), site_,
                      model_.measurements.frfs);
  else
    periodic_.emplace(system_, model_.tool.value(), model_.cut.value(), site_);
}

std::optional<Limit> SiteStability::limit(double spindle_speed, double max_depth) {
  prepare(spindle_speed);
  return averaged_ ? averaged_->limit(spindle_speed, max_depth, model_.tolerance)
                   : periodic_.value().limit(spindle_speed, max_depth, model_.tolerance);
}

std::optional<Limit> SiteStability::limit_if_unstable(double spindle_speed, double max_depth) {
  prepare(spindle_speed);
  // A floor regenerates most where the corner radius is just engaged.
  const double corner = model_.tool.value().corner_height();
  if (periodic_ && periodic_->stable(spindle_speed, max_depth) &&
      (corner == 0 || corner >= max_depth || periodic_->stable(spindle_speed, corner)))
    return std::nullopt;
  return limit(spindle_speed, max_depth);
}

double SiteStability::multiplier(double spindle_speed, double depth) {
  prepare(spindle_speed);
  return periodic_ ? periodic_->multiplier(spindle_speed, depth) : 0;
}

std::optional<Limit> SiteStability::limit_at_any_speed() {
  prepare(model_.spindle_speed);
  return averaged_.value().lowest_limit();
}

} // namespace lenz::machining
