#include "lenz/machining/stability/linear_cut.h"

#include "lenz/core/quadrature.h"

namespace lenz::machining {

Matrix& CutTerms::at_lag(double lag) {
  for (Delayed& term : delayed)
    if (std::abs(term.lag - lag) < 1e-9)
      return term.matrix;
  delayed.push_back({lag, Matrix::Zero(now.rows(), now.cols())});
  return delayed.back().matrix;
}

void CutTerms::add(double weight, const CutTerms& other) {
  now += weight * other.now;
  damping += weight * other.damping;
  for (const Delayed& term : other.delayed)
    at_lag(term.lag) += weight * term.matrix;
}

double CutTerms::gain(double omega) const {
  double sum = now.norm() + omega * damping.norm();
  for (const Delayed& term : delayed)
    sum += term.matrix.norm();
  return sum;
}

struct LinearCut::Contact {
  int back = 1;
  int level = 0;
  double weight = 0;
  double angle = 0; ///< these two are sums by weight
  double height = 0;
  Mat3 regenerative = Mat3::Zero();
  Mat3 damping = Mat3::Zero();
  Vec3 per_depth = Vec3::Zero(); ///< the steady force that a deeper cut would add
};

LinearCut::LinearCut(const model::Tool& tool, const model::Cut& cut, const CutSite& site,
                     double depth, double spindle_speed)
    : tool_(tool), site_(site), feed_per_angle_(cut.feed_per_tooth * tool.n_teeth() / (2 * pi)),
      depth_(depth), spindle_speed_(spindle_speed),
      period_(2 * pi / (tool.regular() ? tool.n_teeth() : 1)), has_runout_(tool.has_runout()),
      elements_(edge_elements(tool, depth, site.arc(),
                              static_cast<int>(std::ceil(depth / site.level_spacing())))) {
  while (elements_.back().bottom > depth * (1 - 1e-6))
    elements_.pop_back();
  find_intervals();
}

void LinearCut::find_intervals() {
  const double entry = site_.arc().entry;
  const double exit = site_.arc().exit;
  const double top_lag = tool_.lag_at(depth_);
  std::vector<double> kinks;
  double longest = has_runout_ ? (exit - entry) / 8 : pi / 2;
  for (int j = 0; j < tool_.n_teeth(); ++j) {
    longest = std::min(longest, tool_.angle_behind(j, 1));
    for (const double angle : {entry, exit, entry + top_lag, exit + top_lag})
      kinks.push_back(wrapped(tool_.teeth[j].offset + angle, period_));
  }
  std::sort(kinks.begin(), kinks.end());
  kinks.push_back(kinks.front() + period_);

  for (int k = 0; k + 1 < count(kinks); ++k) {
    const double length = kinks[k + 1] - kinks[k];
    const auto engaged = [&](const model::Tooth& tooth) {
      return wrapped(kinks[k] + length / 2 - tooth.offset - entry - std::min(top_lag, 0.0),
                     2 * pi) < exit - entry + std::abs(top_lag);
    };
    if (length < 1e-8 || std::none_of(tool_.teeth.begin(), tool_.teeth.end(), engaged))
      continue;
    const int n = static_cast<int>(std::ceil(length / longest - 1e-9));
    for (int i = 0; i < n; ++i)
      intervals_.push_back({kinks[k] + length * i / n, kinks[k] + length * (i + 1) / n});
  }
}

std::pair<int, double> LinearCut::steady_chip(int tooth, const EdgeElement& element,
                                              double angle) const {
  const double advance = feed_per_angle_ * std::max(0.0, std::sin(angle));
  return thinnest_chip(tool_, tooth, element.normal, advance * element.normal.x(), has_runout_);
}

CutTerms LinearCut::at(double angle) const {
  CutTerms terms(site_.ports().rows());
  for (int tooth = 0; tooth < tool_.n_teeth(); ++tooth) {
    Contact contact;
    for (const EdgeElement& element : elements_) {
      const double phase = tooth_phase(angle - tool_.teeth[tooth].offset - element.lag);
      const double share = site_.arc().share(phase, std::max(element.twist, 1e-10));
      if (share <= 0)
        continue;
      const auto [back, chip] = steady_chip(tooth, element, phase);
      if (chip < 0)
        continue;
      const int level = static_cast<int>(element.height() / site_.level_spacing());
      if (back != contact.back || level != contact.level) {
        add_contact(tooth, contact, terms);
        contact = {back, level};
      }
      const Mat3 frame = tooth_frame(phase);
      const Vec3 normal = frame * element.normal;
      const double weight = share * element.width;
      contact.weight += weight;
      contact.angle += weight * phase;
      contact.height += weight * element.height();
      contact.regenerative += share * (frame * element.stiffness) * normal.transpose();
      contact.damping -= share * element.damping / spindle_speed_ * normal * normal.transpose();
      if (&element == &elements_.back())
        contact.per_depth = share / (element.top - element.bottom) *
                            (frame * (chip * element.stiffness + element.rubbing));
    }
    add_contact(tooth, contact, terms);
  }
  return terms;
}

Vector LinearCut::steady_force(double angle, double width) const {
  Vector force = Vector::Zero(site_.ports().rows());
  for (int tooth = 0; tooth < tool_.n_teeth(); ++tooth)
    for (const EdgeElement& element : elements_) {
      const double phase = tooth_phase(angle - tool_.teeth[tooth].offset - element.lag);
      const double share = site_.arc().share(phase, std::max(element.twist, width));
      if (share <= 0)
        continue;
      if (const double chip = steady_chip(tooth, element, phase).second; chip >= 0)
        force += site_.shapes(phase, element.height(), depth_)
                     .transpose()
                     .lazyProduct(Vec3(share * tooth_frame(phase) *
                                       (chip * element.stiffness + element.rubbing)));
    }
  return force;
}

void LinearCut::add_contact(int tooth, const Contact& contact, CutTerms& terms) const {
  if (contact.weight == 0)
    return;
  const CutSite::Shapes S =
      site_.shapes(contact.angle / contact.weight, contact.height / contact.weight, depth_);
  const auto on_ports = [&](const Mat3& matrix) -> Matrix {
    return S.transpose().lazyProduct(CutSite::Shapes(matrix.lazyProduct(S)));
  };
  const Matrix regenerative = on_ports(contact.regenerative);
  terms.now += regenerative - on_ports(contact.per_depth * Vec3::UnitZ().transpose());
  terms.at_lag(tool_.angle_behind(tooth, contact.back)) -= regenerative;
  if (tool_.process_damping > 0)
    terms.damping += on_ports(contact.damping);
}

void LinearCut::sample(const std::function<void(double, const CutTerms&)>& visit) const {
  static const Quadrature rule = gauss_rule(5);
  for (const auto [from, to] : intervals_)
    for (Index q = 0; q < rule.points.size(); ++q)
      visit(rule.weights[q] * (to - from) / period_, at(from + rule.points[q] * (to - from)));
}

} // namespace lenz::machining
