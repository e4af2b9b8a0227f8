#include "lenz/dynamics/modal_basis.h"

namespace lenz::dynamics {

ModalBasis::ModalBasis(const std::vector<model::Part>& parts,
                       std::shared_ptr<const model::Motions> computed,
                       std::vector<model::MeasuredMode> measured,
                       std::vector<model::Absorber> absorbers)
    : computed_(std::move(computed)), measured_(std::move(measured)),
      absorbers_(std::move(absorbers)) {
  for (const model::Part& part : parts)
    body_of_part_.push_back(part.body);
}

Range ModalBasis::absorber_coordinates(std::optional<int> absorber) const {
  const int first = n_computed() + count(measured_);
  Range range{first, first};
  for (int a = 0; a < (absorber ? *absorber + 1 : count(absorbers_)); ++a)
    range = {absorber ? range.end : first,
             range.end + static_cast<int>(absorbers_[a].directions.cols())};
  return range;
}

Matrix ModalBasis::measured_shapes(model::Body body) const {
  Matrix shapes = Matrix::Zero(3, size());
  for (int k = 0; k < count(measured_); ++k)
    if (measured_[k].body == body)
      shapes.col(n_computed() + k) = measured_[k].direction / std::sqrt(measured_[k].mass);
  return shapes;
}

Matrix ModalBasis::displacements(const std::vector<model::PartPoint>& points) const {
  Matrix shapes = computed_ ? computed_->displacements(points) : Matrix(3 * count(points), 0);
  shapes.conservativeResize(Eigen::NoChange, size());
  shapes.rightCols(absorber_coordinates().size()).setZero();
  for (int k = 0; k < count(measured_); ++k) {
    const Vec3 shape = measured_shapes(measured_[k].body).col(n_computed() + k);
    for (int p = 0; p < count(points); ++p)
      shapes.block<3, 1>(3 * p, n_computed() + k) =
          body_of_part_[points[p].part] == measured_[k].body ? shape : Vec3::Zero();
  }
  return shapes;
}

Matrix ModalBasis::shapes(const model::Anchor& anchor) const {
  return anchor.point ? displacements({*anchor.point}) : measured_shapes(anchor.body);
}

Matrix ModalBasis::absorber_shapes(int index) const {
  const model::Absorber& absorber = absorbers_[index];
  const Range own = absorber_coordinates(index);
  Matrix all = shapes(absorber.at);
  all -= absorber.directions * (absorber.directions.transpose() * all);
  all.middleCols(own.begin, own.size()) = absorber.directions / std::sqrt(absorber.mass);
  return all;
}

Matrix ModalBasis::carrier_motion(const model::Carrier& carrier) const {
  Matrix motion = Matrix::Zero(6, size());
  if (!carrier.mounts.empty()) {
    const Matrix u = displacements(carrier.mounts);
    for (int k = 0; k < 6; ++k) {
      const Vec3 offset = carrier.mounts[k].position - carrier.center;
      motion.topRows<3>() += u.middleRows<3>(3 * k) / 6;
      motion.bottomRows<3>() +=
          cross_matrix(offset) * u.middleRows<3>(3 * k) / (4 * offset.squaredNorm());
    }
  }
  if (carrier.absorber)
    motion.topRows<3>() = absorber_shapes(*carrier.absorber);
  return motion;
}

} // namespace lenz::dynamics
