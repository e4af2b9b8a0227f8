#include "input/case/readers.h"
#include "lenz/geometry/clearance.h"
#include "lenz/geometry/mesh_shape.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

using Solid = model::NamedBlock;

std::string advice(const Solid& later, const Solid& earlier) {
  const auto coaxial = geometry::expressed_in(earlier.block.chart, later.block);
  const double bore = earlier.block.box.min()[0];
  if (coaxial && earlier.block.chart.cylindrical && coaxial->box.min()[0] < bore)
    return fmt::format("Its diameter must be below the inner diameter of \"{}\", {}.", earlier.name,
                       units::millimetres(2 * bore));
  return "Solids may touch, but not overlap: check its center and size.";
}

/// Joined shells may meet at their mid-surfaces, where their walls overlap a little.
bool meet_as_shells(const model::Part& a, const model::Part& b) {
  const auto is_surface = [](const model::Part& part) {
    return part.block.mesh && part.block.mesh->is_surface();
  };
  if (a.assembly != b.assembly || a.solid || b.solid || !(is_surface(a) || is_surface(b)))
    return false;
  const bool first = a.block.volume() < b.block.volume();
  const geometry::Block& smaller = (first ? a : b).block;
  double shared = 0;
  for (const auto& [point, volume] : geometry::volume_samples(smaller))
    shared += (first ? b : a).block.closest_point(point).isApprox(point) ? volume : 0;
  return shared < 0.2 * smaller.volume();
}

} // namespace

void check_clearances(const model::Case& model) {
  std::vector<Solid> solids;
  for (const model::Part& part : model.structure.parts)
    solids.push_back({"part", part.name, part.block, part.where});
  for (const Solid& source : model.sources.named_blocks())
    solids.push_back(source);

  for (int b = 0; b < count(solids); ++b)
    for (int a = 0; a < b; ++a) {
      const Solid& earlier = solids[a];
      const Solid& later = solids[b];
      // The tool's parts have a frame of their own, so they may lie anywhere.
      const auto& parts = model.structure.parts;
      if (b < count(parts) &&
          (parts[a].body != parts[b].body || meet_as_shells(parts[a], parts[b])))
        continue;
      if (const double depth = geometry::overlap(earlier.block, later.block); depth > 0)
        throw InputError(later.where,
                         fmt::format("{} \"{}\" overlaps {} \"{}\" by {}.\n{}", later.kind,
                                     later.name, earlier.kind, earlier.name,
                                     units::millimetres(depth), advice(later, earlier)));
    }
}

} // namespace lenz::input
