#include "lenz/geometry/clearance.h"
#include "readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

struct NearSource {
  model::NamedBlock source;
  double gap;
};

/// The nearest of the `selected` sources that is close enough to a part for its field to matter:
/// within one and a half times its size, where that of a magnet has fallen to some 20 mT.
std::optional<NearSource> source_near(const model::Part& part, const model::Sources& sources,
                                      const std::function<bool(int)>& selected) {
  std::optional<NearSource> nearest;
  const std::vector<model::NamedBlock> blocks = sources.named_blocks();
  for (int s = 0; s < count(blocks); ++s) {
    const geometry::Block& block = blocks[s].block;
    const double reach = nearest ? nearest->gap : 1.5 * std::cbrt(block.bounds().volume());
    if (!selected(s) || block.bounds().exteriorDistance(part.block.bounds()) >= reach)
      continue;
    if (const double gap = std::max(0.0, geometry::clearance(part.block, block)); gap < reach)
      nearest = {blocks[s], gap};
  }
  return nearest;
}

/// The body whose motion a source follows; none if it is fixed in space.
std::optional<model::Body> carrying_body(const model::Case& model, int source) {
  const model::Carrier* carrier = model.sources.carrier_of(source);
  if (carrier == nullptr)
    return std::nullopt;
  return carrier->absorber ? model.absorbers[*carrier->absorber].at.body
                           : model.structure.parts[carrier->mounts.front().part].body;
}

/// Calls `warn` for the sections of each part until it returns true.
void for_each_part(const model::Structure& structure,
                   const std::function<bool(const model::Part&)>& warn) {
  const std::vector<model::Part>& parts = structure.parts;
  for (int p = 0; p < count(parts);)
    p = warn(parts[p]) ? model::sections_of(parts, p).end : p + 1;
}

void warn_of_steel(const model::Case& model, Progress& progress) {
  for_each_part(model.structure, [&](const model::Part& part) {
    const auto near = part.material.ferromagnetic
                          ? source_near(part, model.sources, [](int) { return true; })
                          : std::nullopt;
    if (near)
      progress.warn(part.where.annotate(fmt::format(
          "part \"{}\" is ferromagnetic, and lies {} from {} \"{}\". The pull between them, the "
          "stiffness that it takes away and the change of the field are left out. Describe steel "
          "that stands still as [[iron]], or set ferromagnetic = false if it is not.",
          part.name, units::millimetres(near->gap), near->source.kind, near->source.name)));
    return near.has_value();
  });
}

void warn_of_travelling_sources(const model::Case& model, Progress& progress) {
  const auto on_tool = [&](int s) { return carrying_body(model, s) == model::Body::tool; };
  for (const model::Part& part : model.structure.parts)
    if (part.body == model::Body::workpiece && part.material.conductivity > 0)
      if (const auto near = source_near(part, model.sources, on_tool))
        return progress.warn(near->source.where.annotate(fmt::format(
            "{} \"{}\" is carried by the tool, but stays at its center while the tool follows its "
            "path. The damping of \"{}\" is that of this one place, all along the pass.",
            near->source.kind, near->source.name, part.name)));
}

/// A milling cutter turns, as does a bar that `rotates`. In boring and turning the workpiece may.
void warn_of_turning_parts(const model::Case& model, Progress& progress) {
  for_each_part(model.structure, [&](const model::Part& part) {
    const bool on_lathe = model.cut && model.cut->boring && part.body == model::Body::workpiece;
    const bool cutter = model.cut && !model.cut->boring && part.body == model::Body::tool;
    if (!on_lathe && !cutter && !(part.beam && part.beam->rotates))
      return false;
    const auto apart = [&](int s) { return carrying_body(model, s) != part.body; };
    if (part.material.conductivity > 0)
      if (const auto near = source_near(part, model.sources, apart)) {
        progress.warn(part.where.annotate(fmt::format(
            "part \"{}\" is taken to stand still beside {} \"{}\". If it turns or travels, that "
            "motion drives currents of its own: their drag, their heat and what they do to its "
            "damping are left out.",
            part.name, near->source.kind, near->source.name)));
        return true;
      }
    const bool shell = on_lathe && part.block.closed() && !part.rigid() && !part.beam;
    if (shell)
      progress.warn(part.where.annotate(
          fmt::format("tube \"{}\" is taken to stand still. If it turns, its modes become waves "
                      "that travel round it, which moves the lobes; that is left out.",
                      part.name)));
    return shell;
  });
}

/// Two long segments that run against each other, less than a diameter apart.
void warn_of_rows(const model::Tool& tool, const model::Cut& cut, Progress& progress) {
  constexpr int n_compared = 64; // of the long segments before each one
  const Points& path = cut.path;
  std::vector<int> rows;
  for (int k = 0; k + 1 < count(path); ++k) {
    if ((path[k + 1] - path[k]).norm() < tool.diameter / 2)
      continue;
    const Vec3 along = (path[k + 1] - path[k]).normalized();
    for (int r = count(rows) - 1; r >= std::max(0, count(rows) - n_compared); --r) {
      const Vec3 from = path[rows[r]] - path[k];
      const Vec3 to = path[rows[r] + 1] - path[k];
      if ((to - from).normalized().dot(along) < -0.9 && from.dot(along) > 0 &&
          to.dot(along) < (path[k + 1] - path[k]).norm() &&
          ((from + to) / 2).cross(along).norm() < tool.diameter * (1 - 1e-6))
        return progress.warn(cut.path_where.annotate(fmt::format(
            "from point {} the path runs back beside the row from point {}. Rows of a zig-zag are "
            "up- and down-milled in turn, but all are taken as {}-milled, in stock of the full "
            "radial_depth. Run the case with direction = \"{}\" too, and keep to the lower limit.",
            k + 1, rows[r] + 1, cut.up_milling ? "up" : "down", cut.up_milling ? "down" : "up")));
    }
    rows.push_back(k);
  }
}

} // namespace

void warn_of_omissions(const model::Case& model, Progress& progress) {
  warn_of_steel(model, progress);
  warn_of_turning_parts(model, progress);
  if (!model.cut || !model.cut->travels())
    return;
  warn_of_travelling_sources(model, progress);
  warn_of_rows(model.tool.value(), *model.cut, progress);
}

} // namespace lenz::input
