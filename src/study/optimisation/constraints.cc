#include "constraints.h"

#include "lenz/core/units.h"
#include "lenz/geometry/clearance.h"

#include <fmt/format.h>

namespace lenz::study {

constexpr double rounding = 1e-9;

bool within_mass(std::optional<double> magnet_mass, std::optional<double> limit) {
  return !limit || magnet_mass <= *limit * (1 + rounding);
}

void require_allowed(const model::Case& design, std::optional<double> max_magnet_mass) {
  const model::OptimisationRequest& request = design.optimisation.value();
  if (const double mass = design.sources.magnet_mass().value_or(0);
      !within_mass(mass, max_magnet_mass))
    throw InputError(request.where, fmt::format("the magnets weigh {:.4g} g, above {:.4g} g.",
                                                1000 * mass, 1000 * max_magnet_mass.value()));
  for (const model::NamedBlock& source : design.sources.named_blocks()) {
    for (const model::OptimisationRequest::KeepOut& zone : request.keep_out)
      if (geometry::overlap(source.block, zone.block) > 0)
        throw InputError(zone.where, fmt::format("{} \"{}\" enters this keep-out zone.",
                                                 source.kind, source.name));
    if (request.clearance == 0)
      continue;
    for (const model::Part& part : design.structure.parts)
      if (const double gap = geometry::clearance(source.block, part.block);
          gap < request.clearance * (1 - rounding))
        throw InputError(request.where,
                         fmt::format("{} \"{}\" is {} from part \"{}\", below the clearance.",
                                     source.kind, source.name, units::millimetres(gap), part.name));
  }
}

} // namespace lenz::study
