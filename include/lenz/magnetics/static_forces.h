#pragma once

#include "lenz/magnetics/sources/source_field.h"

namespace lenz::magnetics {

/// What the steady field of all else does to one magnet, or to a yoke: iron pieces that touch.
struct StaticForce {
  std::string name; ///< a yoke's joins those of its pieces by "+"
  bool magnet = true;
  Vec3 force = Vec3::Zero(); ///< [N]
};

/// The magnets, then the yokes. Collective.
std::vector<StaticForce> static_forces(const SourceField& field, const Communicator& comm);

} // namespace lenz::magnetics
