#include "lenz/machining/stability/places.h"

namespace lenz::machining {
namespace {

double width_of(const Place& place) {
  return place.arc.exit - place.arc.entry;
}

double widest_of(const std::vector<Place>& places) {
  double widest = 0;
  for (const Place& place : places)
    widest = std::max(widest, width_of(place));
  return widest;
}

/// How far below `top` the first material ends, at most `reach`; none if there is none so near.
std::optional<double> bottom_of_material(const std::vector<geometry::Block>& blocks,
                                         const Vec3& top, double reach) {
  const auto inside = [&](double depth) {
    const Vec3 point = top - depth * Vec3::UnitZ();
    return std::any_of(blocks.begin(), blocks.end(), [&](const geometry::Block& block) {
      return (block.closest_point(point) - point).norm() <= geometry::resolution(block);
    });
  };
  // The steps grow with the depth, so that a thin floor just below the top is not stepped over.
  std::optional<double> last_inside;
  constexpr int n_steps = 88;
  for (int step = n_steps; step >= 0; --step) {
    double depth = reach * std::pow(1.1, -step);
    if (inside(depth)) {
      last_inside = depth;
    } else if (last_inside) {
      for (int bisection = 0; bisection < 24; ++bisection)
        (inside((*last_inside + depth) / 2) ? *last_inside : depth) = (*last_inside + depth) / 2;
      return depth;
    }
  }
  return last_inside ? std::optional(reach) : std::nullopt;
}

} // namespace

Engagement arc_in_material(const model::Structure& structure, const model::Tool& tool,
                           const model::Cut& cut, double distance) {
  constexpr int n = 360;
  const Engagement nominal = engagement(tool, cut);
  const std::vector<geometry::Block> blocks = structure.blocks(model::Body::workpiece);
  if (!cut.travels() || blocks.empty())
    return nominal;
  const Pose pose = ToolPath(cut.path).at(distance);
  const double step = (nominal.exit - nominal.entry) / n;
  const auto meets = [&](int k) {
    return meets_material(blocks, pose.edge(nominal.entry + (k + 0.5) * step, tool.diameter / 2),
                          cut.axial_depth);
  };
  int first = 0;
  while (first < n && !meets(first))
    ++first;
  int end = n;
  while (end > first && !meets(end - 1))
    --end;
  return {nominal.entry + first * step, nominal.entry + end * step};
}

std::vector<Place> engaged_places(const model::Structure& structure, const model::Tool& tool,
                                  const model::Cut& cut, const Communicator& comm) {
  if (!cut.travels())
    return {{0, cut.boring ? Engagement{0, pi} : engagement(tool, cut)}};
  constexpr int n_samples = 1000;
  const double step = ToolPath(cut.path).length() / n_samples;
  Matrix arcs = Matrix::Zero(2, n_samples);
  for (int k = comm.rank(); k < n_samples; k += comm.size()) {
    const auto [entry, exit] = arc_in_material(structure, tool, cut, (k + 0.5) * step);
    arcs.col(k) << entry, exit;
  }
  arcs = comm.sum(arcs);
  std::vector<Place> all(n_samples);
  for (int k = 0; k < n_samples; ++k)
    all[k] = {(k + 0.5) * step, {arcs(0, k), arcs(1, k)}};

  // A light stretch that is longer than the cutter is a cut of its own, as along a thin rib.
  const double half = widest_of(all) / 2;
  const auto light = [&](const Place& place) {
    return width_of(place) > 0 && width_of(place) < half;
  };
  std::vector<Place> engaged;
  for (auto place = all.begin(); place != all.end();) {
    const auto end = std::max(place + 1, std::find_if_not(place, all.end(), light));
    if (width_of(*place) >= half ||
        (light(*place) && static_cast<double>(end - place) * step > tool.diameter))
      engaged.insert(engaged.end(), place, end);
    place = end;
  }
  return engaged;
}

std::vector<double> even_distances(const std::vector<Place>& places, int n) {
  const double half = widest_of(places) / 2;
  std::vector<double> engaged;
  for (const Place& place : places)
    if (width_of(place) >= half)
      engaged.push_back(place.distance);
  std::vector<double> distances(n);
  for (int k = 0; k < n; ++k)
    distances[k] = engaged[n == 1 ? count(engaged) / 2 : k * (count(engaged) - 1) / (n - 1)];
  return distances;
}

double depth_of_material(const model::Structure& structure, const model::Tool& tool,
                         const model::Cut& cut, const std::vector<Place>& places, double max_depth,
                         const Communicator& comm) {
  constexpr double golden_section = 0.618034;
  constexpr double cos_45_deg = 0.7;
  const std::vector<geometry::Block> blocks = structure.blocks(model::Body::workpiece);
  if (cut.boring || blocks.empty())
    return max_depth;
  const ToolPath path(cut.path);
  double allowed = max_depth;
  for (int k = comm.rank(); k < count(places); k += comm.size()) {
    const auto& [distance, arc] = places[k];
    // From place to place the golden ratio spreads the teeth over the arc.
    const double way = std::fmod(0.5 + golden_section * k, 1.0);
    Vec3 top = path.at(distance).edge(arc.entry + (0.05 + 0.9 * way) * (arc.exit - arc.entry),
                                      tool.diameter / 2) +
               cut.axial_depth * Vec3::UnitZ();
    const model::Part& part =
        structure.parts[structure.nearest_part(top, model::Body::workpiece).value()];
    const Vec3 on_part = part.block.closest_point(top);
    if (!cut.travels())
      top.head<2>() = on_part.head<2>();
    const double air = std::max(0.0, top.z() - on_part.z());
    const std::optional<double> bottom = bottom_of_material(blocks, top, 2 * max_depth);
    if (!bottom)
      continue;
    const auto [from, to] =
        part.block.wall_at(Vec3(top.x(), top.y(), top.z() - (air + *bottom) / 2), part.across());
    const bool floor = std::abs(to.z() - from.z()) > cos_45_deg * (to - from).norm();
    allowed = std::min(allowed,
                       floor ? std::clamp(cut.axial_depth, (air + *bottom) / 2, *bottom) : *bottom);
  }
  return comm.min(allowed);
}

} // namespace lenz::machining
