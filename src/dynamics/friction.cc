#include "lenz/dynamics/friction.h"

namespace lenz::dynamics {

Friction::Friction(std::vector<Slider> sliders) : sliders_(std::move(sliders)) {
  for (const Slider& slider : sliders_) {
    strokes_.conservativeResize(strokes_.rows() + slider.strokes.rows(), slider.strokes.cols());
    strokes_.bottomRows(slider.strokes.rows()) = slider.strokes;
  }
  forces_.setZero(strokes_.rows());
}

// With no creep at all, the force of a stuck slider would swing from step to step for ever.
void Friction::prepare(const Stepper& stepper) {
  constexpr double with_creep = 1.05;
  if (empty())
    return;
  mobility_ = strokes_ * stepper.speed_per_force() * strokes_.transpose();
  mobility_.diagonal() *= with_creep;
}

// It starts from the forces of the step before.
Vector Friction::solve(const Vector& free_speeds) {
  constexpr int max_sweeps = 100;
  slips_ = strokes_.lazyProduct(free_speeds) + mobility_.lazyProduct(forces_);
  for (int sweep = 0; sweep < max_sweeps; ++sweep) {
    double largest = 0;
    Index first = 0;
    for (const Slider& slider : sliders_) {
      const Index n = slider.strokes.rows();
      const double mobility =
          mobility_.block(first, first, n, n).cwiseAbs().rowwise().sum().maxCoeff();
      Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 3, 1> change =
          forces_.segment(first, n) - slips_.segment(first, n) / std::max(mobility, 1e-100);
      change *= slider.force / std::max(slider.force, change.norm());
      change -= forces_.segment(first, n);
      forces_.segment(first, n) += change;
      slips_ += mobility_.middleCols(first, n).lazyProduct(change);
      largest = std::max(largest, change.norm() / slider.force);
      first += n;
    }
    if (largest < 1e-9)
      break;
  }
  return strokes_.transpose().lazyProduct(forces_);
}

} // namespace lenz::dynamics
