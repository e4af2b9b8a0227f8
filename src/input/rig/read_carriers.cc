#include "input/case/readers.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

std::vector<model::PartPoint> mounts_around(const std::vector<model::Part>& parts, int part,
                                            const Vec3& center, double offset) {
  std::vector<model::PartPoint> mounts(6);
  for (int k = 0; k < 6; ++k)
    mounts[k] = on_part(parts, part, center + (k < 3 ? offset : -offset) * Vec3::Unit(k % 3));
  return mounts;
}

model::Carrier& carrier_of_absorber(int index, model::Case& model) {
  std::vector<model::Carrier>& carriers = model.sources.carriers;
  for (model::Carrier& carrier : carriers)
    if (carrier.absorber == index)
      return carrier;
  model::Carrier& carrier = carriers.emplace_back();
  carrier.absorber = index;
  if (const auto& point = model.absorbers[index].at.point) {
    const std::vector<model::Part>& parts = model.structure.parts;
    carrier.center = point->position;
    carrier.mounts =
        mounts_around(parts, point->part, point->position, parts[point->part].depth() / 4);
  }
  return carrier;
}

} // namespace

void read_carrier(const Table& entry, const std::vector<geometry::Solid>& solids, double density,
                  model::Case& model, Progress& progress) {
  if (!entry.has("carried_by"))
    return;
  const auto [part, absorber] = find_host(entry, "carried_by", model);
  const int first = count(model.sources.magnets) + count(model.sources.iron) - count(solids);
  if (part) {
    density = entry.number_or("density", density, Bounds::non_negative());
    if (density == 0 && !entry.has("density") && model.structure.parts[*part].material.density > 0)
      progress.warn(
          entry.where("carried_by").annotate("this has no \"density\", so its mass is left out."));
  }
  for (int k = 0; k < count(solids); ++k) {
    if (absorber)
      carrier_of_absorber(*absorber, model).bodies.push_back(first + k);
    if (!part)
      continue;
    const geometry::Moments moments = geometry::moments(solids[k].block, Vec3::Zero());
    const Vec3 center = moments.first / moments.volume;
    const std::vector<model::Part>& parts = model.structure.parts;
    require_near(entry, "carried_by", parts, on_part(parts, *part, center), 1);
    // Six masses there have the mean of the solid's moments of inertia.
    const double gyration = std::sqrt(geometry::moments(solids[k].block, center).inertia.trace() /
                                      (2 * moments.volume));
    const model::Carrier carrier{
        mounts_around(parts, *part, center, gyration), center, std::nullopt, {first + k}};
    const double mass = density * solids[k].volume();
    for (const model::PartPoint& mount : carrier.mounts)
      if (mass > 0)
        model.structure.masses.push_back({mount, mass / 6});
    model.sources.carriers.push_back(carrier);
  }
}

// Sources that part from each other act as a spring, and change what they induce in each other.
void warn_of_parting_sources(const model::Sources& sources, Progress& progress) {
  const auto host = [&](int body) {
    const model::Carrier* carrier = sources.carrier_of(body);
    return carrier == nullptr  ? std::pair{0, 0}
           : carrier->absorber ? std::pair{1, *carrier->absorber}
                               : std::pair{2, 0};
  };
  const std::vector<model::NamedBlock> blocks = sources.named_blocks();
  for (const model::Carrier& carrier : sources.carriers)
    for (const int a : carrier.bodies)
      for (int b = 0; b < count(blocks); ++b)
        if (blocks[a].block.bounds().exteriorDistance(blocks[b].block.bounds()) <
                blocks[a].block.width() &&
            host(a) != host(b))
          return progress.warn(blocks[a].where.annotate(
              fmt::format("{} \"{}\" moves against {} \"{}\" close by. The force between them is "
                          "taken as constant, so the stiffness that it adds is left out.",
                          blocks[a].kind, blocks[a].name, blocks[b].kind, blocks[b].name)));
}

} // namespace lenz::input
