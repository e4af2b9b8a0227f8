#include "lenz/machining/stability/forced_vibration.h"

#include "lenz/machining/boring.h"
#include "lenz/machining/stability/linear_cut.h"

namespace lenz::machining {
namespace {

Matrix one_above_other(const Matrix& top, const Matrix& bottom) {
  Matrix both(top.rows() + bottom.rows(), top.cols());
  both << top, bottom;
  return both;
}

/// The periodic solution of ẏ = λ y + drive at the end of each step, over which `drive` is
/// constant.
ComplexMatrix periodic_response(const ComplexVector& lambda, const ComplexMatrix& drive,
                                double step) {
  const Eigen::ArrayXcd decay = (step * lambda).array().exp();
  const Eigen::ArrayXcd gain = (decay - 1) / lambda.array();
  ComplexMatrix values(drive.rows(), drive.cols());
  Eigen::ArrayXcd y = Eigen::ArrayXcd::Zero(lambda.size());
  const auto run_through = [&] {
    for (Index k = 0; k < drive.cols(); ++k)
      values.col(k) = y = decay * y + gain * drive.col(k).array();
  };
  run_through();
  y /= 1 - (step * static_cast<double>(drive.cols()) * lambda).array().exp();
  run_through();
  return values;
}

double largest_share(const Matrix& motion, const Vector& gaps) {
  return gaps.size() == 0 ? 0
                          : motion.cwiseAbs().rowwise().maxCoeff().cwiseQuotient(gaps).maxCoeff();
}

} // namespace

ForcedVibration::ForcedVibration(const dynamics::System& system, const model::Tool& tool,
                                 const model::Cut& cut, CutSite site, const Matrix& closing,
                                 Vector gaps)
    : tool_(tool), cut_(cut), site_(std::move(site)), gaps_(std::move(gaps)),
      poles_(system, one_above_other(site_.ports(), closing)) {}

CutMotion ForcedVibration::at(double depth, const std::vector<double>& spindle_speeds) const {
  if (cut_.boring)
    return of_boring(depth);
  const double arc = site_.arc().exit - site_.arc().entry;
  if (arc <= 0)
    return {};
  const LinearCut cut(tool_, cut_, site_, depth, spindle_speeds.front());
  constexpr int steps_in_arc = 12;
  const int n = static_cast<int>(std::clamp(steps_in_arc * cut.period() / arc, 64.0, 512.0));
  const double step = cut.period() / n;
  const Index n_ports = site_.ports().rows();
  Matrix forces(n_ports, n);
  for (int k = 0; k < n; ++k)
    forces.col(k) = cut.steady_force((k - 0.5) * step, step);
  const ComplexMatrix drive = poles_.in.leftCols(n_ports) * forces.cast<Complex>();
  CutMotion worst;
  for (const double speed : spindle_speeds)
    worst.include(
        of_milling((poles_.out * periodic_response(poles_.lambda, drive, step / speed)).real(),
                   depth, cut.period()));
  return worst;
}

CutMotion ForcedVibration::of_boring(double depth) const {
  const model::Boring& boring = cut_.boring.value();
  const CutSite::Shapes shapes = site_.shapes(0, 0, 0);
  const Vector motion = poles_.receptance(0).real().leftCols(shapes.cols()) * shapes.transpose() *
                        (depth * cut_.feed_per_tooth * boring_force(tool_, boring));
  return {0, std::abs(boring.normal.dot(shapes * motion.head(shapes.cols()))), 0,
          largest_share(motion.tail(gaps_.size()), gaps_)};
}

CutMotion ForcedVibration::of_milling(const Matrix& motion, double depth, double period) const {
  const auto ports = motion.topRows(site_.ports().rows());
  const Index n = motion.cols();
  const auto when_tooth_is_at = [&](const model::Tooth& tooth, double angle, double height) {
    const double at = wrapped(angle + tooth.offset + tool_.lag_at(height), period) / period *
                      static_cast<double>(n);
    const auto k = static_cast<Index>(at);
    const double on = at - static_cast<double>(k);
    return Vec3(site_.shapes(angle, height, depth) *
                ((1 - on) * ports.col(k % n) + on * ports.col((k + 1) % n)));
  };
  const auto [entry, exit] = site_.arc();
  const Matrix middle = site_.shapes((entry + exit) / 2, depth / 2, depth) * ports;
  CutMotion found{(middle.colwise() - middle.rowwise().mean()).norm() /
                  std::sqrt(static_cast<double>(n))};
  found.gap_closure = largest_share(motion.bottomRows(gaps_.size()), gaps_);
  constexpr int n_lines = 9;
  const bool leaves_wall = depth > tool_.corner_height();
  for (int line = 0; line < n_lines; ++line)
    for (const model::Tooth& tooth : tool_.teeth) {
      const double way = (line + 0.5) / n_lines;
      const double sunk = when_tooth_is_at(tooth, entry + way * (exit - entry), 0).z();
      const double aside = when_tooth_is_at(tooth, cut_.up_milling ? 0 : pi, way * depth).y();
      found.include({0, leaves_wall ? std::abs(aside) : 0, std::abs(sunk)});
    }
  return found;
}

} // namespace lenz::machining
