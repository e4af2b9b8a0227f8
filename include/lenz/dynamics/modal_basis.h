#pragma once

#include "lenz/model/case.h"
#include "lenz/model/motions.h"

#include <memory>

namespace lenz::dynamics {

/// The coordinates of modal superposition, all of unit modal mass: the computed modes, their
/// residual vectors, the measured ones, then the absorbers' own displacements. A measured mode
/// carries along all parts of its body.
///
/// Shapes have three rows for each point and a column for each coordinate. Those that take a point
/// are collective.
class ModalBasis : public model::Motions {
public:
  /// `computed` is null if no part can move.
  ModalBasis(const std::vector<model::Part>& parts, std::shared_ptr<const model::Motions> computed,
             std::vector<model::MeasuredMode> measured, std::vector<model::Absorber> absorbers);

  int n_computed() const { return computed_ ? computed_->size() : 0; }
  const std::vector<model::Absorber>& absorbers() const { return absorbers_; }
  /// The coordinates of one absorber, or of all.
  Range absorber_coordinates(std::optional<int> absorber = {}) const;
  int size() const override { return absorber_coordinates().end; }
  Matrix displacements(const std::vector<model::PartPoint>& points) const override;

  /// The displacement of a body through its measured modes alone.
  Matrix measured_shapes(model::Body body) const;
  Matrix shapes(const model::Anchor& anchor) const;
  /// The displacement along a port, which is also the modal force of a unit load.
  Vector shape(const model::Port& port) const { return shapes(port).transpose() * port.direction; }
  Matrix absorber_shapes(int index) const;
  /// Six rows: the displacement of a carrier's centre, and its rotation.
  Matrix carrier_motion(const model::Carrier& carrier) const;

private:
  std::vector<model::Body> body_of_part_;
  std::shared_ptr<const model::Motions> computed_;
  std::vector<model::MeasuredMode> measured_;
  std::vector<model::Absorber> absorbers_;
};

} // namespace lenz::dynamics
