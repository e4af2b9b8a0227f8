#include "lenz/model/case.h"

namespace lenz::model {

std::vector<FrfRequest> Case::bar_tips() const {
  std::vector<FrfRequest> tips;
  for (int p = 0; p < count(structure.parts); ++p) {
    const Part& part = structure.parts[p];
    const Range bar = sections_of(structure.parts, p);
    // The tip is the end, unless only that is held.
    std::array<bool, 2> held{};
    for (const Support& support : structure.supports)
      if (const auto* face = std::get_if<Face>(&support.region);
          face != nullptr && part.beam && bar.contains(support.part))
        held[face->upper == (part.block.chart.axes.col(2).dot(part.beam->axis) > 0) ? 1 : 0] = true;
    const bool at_start = held[1] && !held[0];
    if (!part.beam || (held[0] && held[1]) || p != (at_start ? bar.begin : bar.end - 1))
      continue;
    const Beam& beam = *part.beam;
    Port port{{part.body, PartPoint{p, beam.start + (at_start ? 0 : beam.length) * beam.axis}},
              geometry::axes_along(beam.axis).col(0)};
    if (cut && cut->boring && std::abs(cut->boring->normal.dot(beam.axis)) < 1e-6)
      port.direction = cut->boring->normal;
    tips.push_back({part.name, port, port, {}});
  }
  return tips;
}

} // namespace lenz::model
