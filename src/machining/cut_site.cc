#include "lenz/machining/cut_site.h"

#include "lenz/machining/contact_shapes.h"
#include "lenz/machining/stability/places.h"

namespace lenz::machining {

CutSite::CutSite(const dynamics::ModalBasis& basis, const dynamics::System& system,
                 const model::Structure& structure, const model::Tool& tool, const model::Cut& cut,
                 double distance, double max_depth, const Communicator& comm)
    : arc_(cut.boring ? Engagement{0, pi} : arc_in_material(structure, tool, cut, distance)),
      nominal_depth_(cut.axial_depth) {
  constexpr int levels_per_diagonal = 64;
  constexpr int max_levels = 17;
  const Pose pose = ToolPath(cut.path).at(distance);
  to_feed_ = Eigen::AngleAxisd(-pose.heading, Vec3::UnitZ());
  const double span = cut.boring ? 0 : max_depth;
  if (!structure.parts.empty())
    n_levels_ = std::clamp(
        1 + static_cast<int>(levels_per_diagonal * span / structure.bounds().diagonal().norm()), 2,
        max_levels);
  spacing_ = max_depth / (n_levels_ - 1);

  Points on_tool;
  Points on_workpiece;
  for (int level = 0; level < n_levels_; ++level) {
    const Vec3 rise = span * level / (n_levels_ - 1) * Vec3::UnitZ();
    on_tool.emplace_back(tool.tip + rise);
    for (int k = 0; k < n_angles; ++k) {
      const double angle = arc_.entry + (arc_.exit - arc_.entry) * k / (n_angles - 1);
      on_workpiece.emplace_back(pose.edge(angle, tool.diameter / 2) +
                                (cut.boring ? 0 : cut.axial_depth) * Vec3::UnitZ() - rise);
    }
  }
  choose_ports(
      system, body_shapes(basis, structure, model::Body::tool, on_tool, comm).transpose(),
      body_shapes(basis, structure, model::Body::workpiece, on_workpiece, comm).transpose());
}

// Each mode is weighed by its compliance at resonance, and what is left out is a thousandth of
// that.
void CutSite::choose_ports(const dynamics::System& system, const Matrix& tool,
                           const Matrix& workpiece) {
  const Vector weights =
      (system.omega.array() * system.damping_ratios.array().max(1e-3).sqrt()).inverse();
  Matrix all(tool.rows() + workpiece.rows(), tool.cols());
  all << std::sqrt(n_angles) * tool, workpiece;
  all *= weights.asDiagonal();
  const EigenPairs pairs = symmetric_eigenpairs(all.transpose() * all);
  const Matrix kept =
      pairs.vectors.rightCols((pairs.values.array() > 1e-5 * pairs.values.maxCoeff()).count());
  // Scaled so that a port moves the edge by about its own value.
  const Vector sizes = (pairs.values.tail(kept.cols()) / (n_angles * n_levels_)).cwiseSqrt();
  ports_ = sizes.asDiagonal() * kept.transpose() * weights.cwiseInverse().asDiagonal();
  const Matrix from_ports = weights.asDiagonal() * kept * sizes.cwiseInverse().asDiagonal();
  tool_ = tool * from_ports;
  workpiece_ = workpiece * from_ports;
}

CutSite CutSite::as_one_point() const {
  CutSite point = *this;
  point.ports_ = to_feed_.transpose() *
                 shapes((arc_.entry + arc_.exit) / 2, nominal_depth_ / 2, nominal_depth_) * ports_;
  point.tool_ = Mat3::Identity().replicate(n_levels_, 1);
  point.workpiece_.setZero(workpiece_.rows(), 3);
  point.spacing_ = std::numeric_limits<double>::infinity();
  return point;
}

CutSite CutSite::stronger(double factor) const {
  CutSite changed = *this;
  changed.ports_ *= std::sqrt(factor);
  return changed;
}

CutSite::Shapes CutSite::shapes(double angle, double height, double depth) const {
  const auto split = [](double at, int n) {
    const double inside = std::clamp(at, 0.0, n - 1.0);
    const int low = std::min(static_cast<int>(inside), n - 2);
    return std::pair{low, inside - low};
  };
  const auto [above, up] = split(height / spacing_, n_levels_);
  const auto [below, down] = split((depth - height) / spacing_, n_levels_);
  const auto [first, on] =
      split((angle - arc_.entry) / (arc_.exit - arc_.entry) * (n_angles - 1), n_angles);
  Shapes sum = (1 - up) * tool_.middleRows<3>(3 * above) + up * tool_.middleRows<3>(3 * above + 3);
  for (int k = 0; k < 4; ++k)
    sum -= (k % 2 == 1 ? on : 1 - on) * (k / 2 == 1 ? down : 1 - down) *
           workpiece_.middleRows<3>(3 * (n_angles * (below + k / 2) + first + k % 2));
  return to_feed_.lazyProduct(sum);
}

} // namespace lenz::machining
