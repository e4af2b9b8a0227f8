#include "lenz/machining/stability/modal_cutting.h"

#include "lenz/core/quadrature.h"
#include "lenz/machining/boring.h"

namespace lenz::machining {

// The workpiece's shapes are taken at the top of the cut and the tool's at its tip, where each is
// most compliant.
ModalCutting::ModalCutting(const dynamics::ModalBasis& basis, const model::Structure& structure,
                           const model::Tool& tool, const model::Cut& cut,
                           std::vector<Place> places, const Communicator& comm)
    : tool_(tool), cut_(cut), places_(std::move(places)) {
  const Vector ways = gauss_rule(n_angles).points;
  const ToolPath path(cut.path);
  Points edges;
  std::vector<Mat3> frames;
  for (const auto& [distance, arc] : places_)
    for (const double way : ways) {
      const Pose pose = path.at(distance);
      const double angle = arc.entry + way * (arc.exit - arc.entry);
      edges.emplace_back(pose.edge(angle, tool.diameter / 2) +
                         (cut.boring ? 0 : cut.axial_depth) * Vec3::UnitZ());
      frames.push_back(cut.boring ? Mat3::Identity() : tooth_frame(angle - pose.heading));
    }
  const Matrix tip = body_shapes(basis, structure, model::Body::tool, {tool.tip}, comm);
  shapes_ = body_shapes(basis, structure, model::Body::workpiece, edges, comm);
  for (int k = 0; k < count(frames); ++k)
    shapes_.middleCols<3>(3 * k) =
        Matrix(tip - shapes_.middleCols<3>(3 * k)).lazyProduct(frames[k]);
}

Matrix ModalCutting::stiffness(double depth, const Vector& omega, double spindle_speed) const {
  Mat3 regenerative = Mat3::Zero();
  Mat3 damping = Mat3::Zero();
  Mat3 deepening = Mat3::Zero(); // by a floor that rises; without a delay it counts half
  if (const auto& boring = cut_.boring)
    regenerative = depth * boring_force(tool_, *boring) * boring->normal.transpose();
  else
    for (const EdgeElement& element : edge_elements(tool_, depth, engagement(tool_, cut_), 1))
      if (element.bottom < depth * (1 - 1e-6)) {
        regenerative += element.stiffness * element.normal.transpose();
        damping += element.damping / spindle_speed * element.normal * element.normal.transpose();
        deepening.col(2) =
            (cut_.feed_per_tooth * element.normal.x() * element.stiffness + element.rubbing) /
            (2 * (element.top - element.bottom));
      }

  const Vector weights = gauss_rule(n_angles).weights;
  Matrix sums = Matrix::Zero(shapes_.rows(), count(places_));
  for (int p = 0; p < count(places_); ++p) {
    const auto [entry, exit] = places_[p].arc;
    const double engaged = cut_.boring ? 1 : tool_.n_teeth() * (exit - entry) / (2 * pi);
    for (int a = 0; a < n_angles; ++a) {
      const auto shapes = shapes_.middleCols<3>(3 * (n_angles * p + a));
      const auto on_each = [&](const Mat3& matrix) -> Eigen::ArrayXd {
        return shapes.lazyProduct(matrix).cwiseProduct(shapes).rowwise().sum();
      };
      sums.col(p).array() += engaged * weights[a] *
                             (on_each(regenerative).abs() + on_each(deepening).abs() -
                              omega.array() * on_each(damping))
                                 .max(0);
    }
  }
  return sums;
}

} // namespace lenz::machining
