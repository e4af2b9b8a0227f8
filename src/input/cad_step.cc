#include "cad_step.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <map>
#include <set>

namespace lenz::input {
namespace {

namespace occ = gmsh::model::occ;

/// OpenCASCADE prints its remarks on a STEP file itself.
class Hush {
public:
  Hush() {
    std::fflush(stdout);
    const int sink = open("/dev/null", O_WRONLY);
    dup2(sink, STDOUT_FILENO);
    close(sink);
  }
  ~Hush() {
    std::fflush(stdout);
    dup2(kept_, STDOUT_FILENO);
    close(kept_);
  }
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;

private:
  int kept_ = dup(STDOUT_FILENO);
};

double total_measure(int dimension) {
  double sum = 0;
  for (const auto& entity : entities(dimension)) {
    double measure = 0;
    occ::getMass(dimension, entity.second, measure);
    sum += std::abs(measure);
  }
  return sum;
}

/// Leaves only the entities of the highest dimension and their boundaries. Returns the faces that
/// go.
std::vector<int> remove_loose_entities() {
  std::vector<int> faces;
  for (int dimension = entities(3).empty() ? 1 : 2; dimension >= 0; --dimension) {
    gmsh::vectorpair loose;
    for (const auto& entity : entities(dimension)) {
      std::vector<int> above;
      std::vector<int> below;
      gmsh::model::getAdjacencies(dimension, entity.second, above, below);
      if (above.empty())
        loose.push_back(entity);
      if (above.empty() && dimension == 2)
        faces.push_back(entity.second);
    }
    if (!loose.empty()) {
      occ::remove(loose, true);
      occ::synchronize();
    }
  }
  return faces;
}

using Entity = std::pair<int, int>; ///< a dimension and a tag

Eigen::AlignedBox3d entity_box(const Entity& entity) {
  Vec3 low;
  Vec3 high;
  occ::getBoundingBox(entity.first, entity.second, low[0], low[1], low[2], high[0], high[1],
                      high[2]);
  return {low, high};
}

/// Its bounding box and its centroid, by which an unchanged entity is known again.
Mat3 entity_signature(const Entity& entity) {
  const Eigen::AlignedBox3d box = entity_box(entity);
  Vec3 centroid = box.center();
  if (entity.first > 0)
    occ::getCenterOfMass(entity.first, entity.second, centroid[0], centroid[1], centroid[2]);
  return (Mat3() << box.min(), box.max(), centroid).finished();
}

void add_with_boundary(const Entity& entity, std::set<Entity>& all) {
  if (!all.insert(entity).second || entity.first == 0)
    return;
  std::vector<int> above;
  std::vector<int> below;
  gmsh::model::getAdjacencies(entity.first, entity.second, above, below);
  for (const int tag : below)
    add_with_boundary({entity.first - 1, std::abs(tag)}, all);
}

/// Those that merging may change: the solids, and whatever of one comes near a face of another.
std::set<Entity> entities_in_contact() {
  const gmsh::vectorpair solids = entities(3);
  const gmsh::vectorpair listed = solids.empty() ? entities(-1) : solids;
  std::set<Entity> found(listed.begin(), listed.end());
  std::vector<std::tuple<int, Entity, Eigen::AlignedBox3d>> members;
  for (const Entity& solid : solids) {
    std::set<Entity> own;
    add_with_boundary(solid, own);
    for (const Entity& entity : own)
      members.emplace_back(solid.second, entity, entity_box(entity));
  }
  const double reach = solids.empty() ? 0 : 1e-5 * model_sizes().norm();
  for (const auto& [solid, entity, box] : members)
    for (const auto& [other, face, around] : members)
      if (other != solid && face.first == 2 && box.exteriorDistance(around) <= reach)
        found.insert(entity);
  return found;
}

/// Gives solids or faces that touch their nodes in common. That splits and renumbers entities, so
/// what becomes of each is a physical group with its former number. OpenCASCADE tells that only of
/// its arguments, and intersects all pairs of them, so it gets no more than it must.
void merge_entities() {
  const gmsh::vectorpair originals = entities(-1);
  const std::set<Entity> in_contact = entities_in_contact();
  std::map<Entity, Mat3> unchanged;
  for (const Entity& entity : originals)
    if (in_contact.count(entity) == 0)
      unchanged[entity] = entity_signature(entity);
  // Gmsh would keep the old outline of a face that keeps its number, so its model is built anew.
  gmsh::model::removeEntities({originals.rbegin(), originals.rend()});
  const gmsh::vectorpair arguments(in_contact.begin(), in_contact.end());
  gmsh::vectorpair all;
  std::vector<gmsh::vectorpair> pieces;
  occ::fragment(arguments, {}, all, pieces);
  occ::synchronize();
  for (int k = 0; k < count(pieces); ++k) {
    std::vector<int> tags;
    for (const Entity& piece : pieces[k])
      tags.push_back(piece.second);
    if (!tags.empty())
      gmsh::model::addPhysicalGroup(arguments[k].first, tags, arguments[k].second);
  }

  std::map<Entity, Mat3> merged;
  for (const Entity& entity : entities(-1))
    if (entity.first < 3 && !unchanged.empty())
      merged[entity] = entity_signature(entity);
  for (const auto& [original, signature] : unchanged) {
    std::pair nearest{std::numeric_limits<double>::infinity(), 0};
    for (const auto& [entity, other] : merged)
      if (entity.first == original.first)
        nearest = std::min(nearest, {(other - signature).norm(), entity.second});
    if (nearest.second > 0)
      gmsh::model::addPhysicalGroup(original.first, {nearest.second}, original.second);
  }
}

} // namespace

gmsh::vectorpair entities(int dimension) {
  gmsh::vectorpair found;
  gmsh::model::getEntities(found, dimension);
  return found;
}

Vec3 model_sizes() {
  Vec3 low;
  Vec3 high;
  gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
  return high - low;
}

double import_step(const std::string& file, int cells_per_turn,
                   std::vector<std::string>& warnings) {
  const Hush hush;
  gmsh::option::setString("Geometry.OCCTargetUnit", "MM");
  gmsh::vectorpair shapes;
  occ::importShapes(file, shapes, false, "step");
  occ::synchronize();
  if (const std::vector<int> faces = remove_loose_entities(); !faces.empty())
    warnings.push_back(
        fmt::format("faces that belong to no solid, such as face {}, are left out. If they are "
                    "walls, export them as a file of their own, and join that part.",
                    faces.front()));
  if (entities(entities(3).empty() ? 2 : 3).size() > 1)
    merge_entities();
  if (entities(2).empty())
    return 0;
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", cells_per_turn);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  const double span = model_sizes().norm();
  const double area = total_measure(2);
  const double wall = entities(3).empty() ? span : 2 * total_measure(3) / area;
  return std::min(span / 15, std::max(5 * wall, std::sqrt(area / 8000)));
}

} // namespace lenz::input
