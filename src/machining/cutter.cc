#include "lenz/machining/cutter.h"

namespace lenz::machining {
namespace {

/// An element between two heights. Its normal, that of its chord, makes the angle κ with −z.
EdgeElement element(const model::Tool& tool, double bottom, double top) {
  const Vec3 chord(tool.radius_at(top) - tool.radius_at(bottom), 0, top - bottom);
  const Vec3 up_the_edge = chord.normalized();
  EdgeElement edge{bottom, top, (tool.radius_at(bottom) + tool.radius_at(top)) / 2,
                   tool.width_is_height ? chord.z() : chord.norm()};
  edge.lag = tool.lag_at(edge.height());
  edge.twist = std::abs(tool.lag_at(top - bottom));
  edge.normal = Vec3(up_the_edge.z(), 0, -up_the_edge.x());
  const auto force = [&](const std::array<Polyline, 3>& coefficients) -> Vec3 {
    return edge.width * (-value_at(coefficients[0], edge.height()) * Vec3::UnitY() -
                         value_at(coefficients[1], edge.height()) * edge.normal +
                         value_at(coefficients[2], edge.height()) * up_the_edge);
  };
  edge.stiffness = force(tool.shear_coefficients);
  edge.rubbing = force(tool.edge_coefficients);
  // At the tip of a ball the cutting speed vanishes, and the model with it.
  edge.damping = tool.process_damping * edge.width / std::max(edge.radius, tool.diameter / 20);
  return edge;
}

bool varies_with_height(const model::Tool& tool) {
  const auto varies = [](const Polyline& line) { return line.size() > 1; };
  return std::any_of(tool.shear_coefficients.begin(), tool.shear_coefficients.end(), varies) ||
         std::any_of(tool.edge_coefficients.begin(), tool.edge_coefficients.end(), varies);
}

} // namespace

std::vector<EdgeElement> edge_elements(const model::Tool& tool, double depth, const Engagement& arc,
                                       int min_flank_elements) {
  constexpr double max_elements = 200.0;
  const double r = tool.corner_radius;
  std::vector<double> heights{0};
  const auto add_corner = [&](double from, double to, int n) {
    for (int k = 1; k <= n; ++k)
      heights.push_back(r * (1 - std::cos(from + (to - from) * k / n)));
  };
  const double corner = tool.corner_height();
  if (r > 0) {
    const double reached = depth < corner * (1 - 1e-6) ? std::acos(1 - depth / r) : tool.lead_angle;
    add_corner(0, reached, 8);
    if (reached < tool.lead_angle)
      add_corner(reached, tool.lead_angle, 4);
  }
  if (depth > corner * (1 + 1e-6)) {
    const double twist = std::abs(tool.lag_at(depth - corner));
    const double angle_step = std::min(pi / 90, (arc.exit - arc.entry) / 16);
    const int n =
        std::max({min_flank_elements, varies_with_height(tool) ? 16 : 1,
                  static_cast<int>(std::min(std::ceil(twist / angle_step), max_elements))});
    for (int k = 1; k <= n; ++k)
      heights.push_back(corner + (depth - corner) * k / n);
  } else {
    heights.push_back(corner + depth);
  }
  std::vector<EdgeElement> elements;
  for (int k = 0; k + 1 < count(heights); ++k)
    elements.push_back(element(tool, heights[k], heights[k + 1]));
  return elements;
}

std::pair<int, double> thinnest_chip(const model::Tool& tool, int tooth, const Vec3& normal,
                                     double advance, bool has_runout) {
  std::pair thinnest{0, std::numeric_limits<double>::infinity()};
  for (int back = 1; back <= (has_runout ? tool.n_teeth() : 1); ++back) {
    const double chip =
        advance * tool.angle_behind(tooth, back) +
        normal.dot(tool.teeth[tooth].runout - tool.tooth_before(tooth, back).runout);
    if (chip < thinnest.second)
      thinnest = {back, chip};
  }
  return thinnest;
}

Engagement engagement(const model::Tool& tool, const model::Cut& cut) {
  const double arc = std::acos(std::max(-1.0, 1 - 2 * cut.radial_depth / tool.diameter));
  return cut.up_milling ? Engagement{0, arc} : Engagement{pi - arc, pi};
}

} // namespace lenz::machining
