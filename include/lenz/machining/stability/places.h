#pragma once

#include "lenz/machining/tool_path.h"

namespace lenz::machining {

/// The tooth angles at which the cutter meets material, some way along its path; empty if none.
Engagement arc_in_material(const model::Structure& structure, const model::Tool& tool,
                           const model::Cut& cut, double distance);

struct Place {
  double distance;
  Engagement arc;
};

/// Those of a thousand evenly spaced places of the path where the cutter is in the material. An
/// entry or exit counts from half engagement. A cut without a path has one place. Collective.
std::vector<Place> engaged_places(const model::Structure& structure, const model::Tool& tool,
                                  const model::Cut& cut, const Communicator& comm);

/// `n` distances, evenly spread over the places that are at least half engaged.
std::vector<double> even_distances(const std::vector<Place>& places, int n);

/// The greatest depth below the cut's top that keeps it within the material, up to `max_depth`.
/// That is the foot of a wall. Of a floor it leaves half, unless the cut as given takes more.
/// Collective.
double depth_of_material(const model::Structure& structure, const model::Tool& tool,
                         const model::Cut& cut, const std::vector<Place>& places, double max_depth,
                         const Communicator& comm);

} // namespace lenz::machining
