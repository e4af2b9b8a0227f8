#include "lenz/model/parts.h"

#include "lenz/geometry/clearance.h"

#include <algorithm>
#include <limits>

namespace lenz::model {

Range sections_of(const std::vector<Part>& parts, int part) {
  Range range{part, part + 1};
  while (range.begin > 0 && parts[range.begin - 1].name == parts[part].name)
    --range.begin;
  while (range.end < count(parts) && parts[range.end].name == parts[part].name)
    ++range.end;
  return range;
}

geometry::Block whole_block(const std::vector<Part>& parts, int part) {
  geometry::Block block = parts[part].block;
  const Range sections = sections_of(parts, part);
  for (int s = sections.begin; s < sections.end; ++s)
    block.box.extend(parts[s].block.box);
  return block;
}

bool Structure::all_rigid() const {
  return std::all_of(parts.begin(), parts.end(), [](const Part& part) { return part.rigid(); });
}

bool Structure::can_move() const {
  std::vector<bool> held(parts.size(), false);
  for (const RigidBody& body : rigid_bodies(*this))
    for (const int part : body.parts)
      held[part] = body.clamped;
  for (const Support& support : supports)
    if (const auto* face = std::get_if<Face>(&support.region);
        face != nullptr && support.type == Support::Type::clamped &&
        parts[support.part].shell_normal == face->direction)
      held[support.part] = true;
  return std::find(held.begin(), held.end(), false) != held.end();
}

std::vector<geometry::Block> Structure::blocks(Body body) const {
  std::vector<geometry::Block> solids;
  for (const Part& part : parts)
    if (part.body == body)
      solids.push_back(part.block);
  return solids;
}

std::optional<int> Structure::nearest_part(const Vec3& position, std::optional<Body> body) const {
  std::optional<int> nearest;
  double least = std::numeric_limits<double>::infinity();
  for (int p = 0; p < count(parts); ++p) {
    const double distance = parts[p].block.signed_distance(position);
    if ((!body || parts[p].body == *body) && distance < least) {
      least = distance;
      nearest = p;
    }
  }
  return nearest;
}

geometry::Box Structure::bounds(std::optional<Body> body) const {
  geometry::Box box;
  for (const Part& part : parts)
    if (!body || part.body == *body)
      box.extend(part.block.bounds());
  return box;
}

bool bonded(const Part& a, const Part& b) {
  return a.assembly == b.assembly &&
         (geometry::aligned(a.block, b.block) ? geometry::contact(a.block, b.block).has_value()
                                              : geometry::touch(a.block, b.block));
}

std::vector<std::vector<int>> connected_parts(const std::vector<Part>& parts,
                                              const std::function<bool(const Part&)>& selected) {
  std::vector<int> members;
  for (int p = 0; p < count(parts); ++p)
    if (selected(parts[p]))
      members.push_back(p);
  return geometry::groups(members, [&](int a, int b) { return bonded(parts[a], parts[b]); });
}

std::vector<RigidBody> rigid_bodies(const Structure& structure) {
  std::vector<RigidBody> bodies;
  for (const auto& group : connected_parts(structure.parts, &Part::rigid)) {
    RigidBody body{group};
    double volume = 0;
    for (const int p : group) {
      const geometry::Moments moments = geometry::moments(structure.parts[p].block, Vec3::Zero());
      volume += moments.volume;
      body.center += moments.first;
      for (const Support& support : structure.supports)
        body.clamped |= support.part == p && support.type == Support::Type::clamped;
    }
    body.center /= volume;
    bodies.push_back(body);
  }
  return bodies;
}

} // namespace lenz::model
