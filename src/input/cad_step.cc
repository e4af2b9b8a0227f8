#include "cad_step.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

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

/// Gives solids or faces that touch their nodes in common. That splits and renumbers entities, so
/// what becomes of each is a physical group with its former number.
void merge_entities() {
  const gmsh::vectorpair originals = entities(-1);
  // Gmsh would keep the old outline of a face that keeps its number, so its model is built anew.
  gmsh::model::removeEntities({originals.rbegin(), originals.rend()});
  gmsh::vectorpair all;
  std::vector<gmsh::vectorpair> pieces;
  occ::fragment(originals, {}, all, pieces);
  occ::synchronize();
  for (int k = 0; k < count(pieces); ++k) {
    std::vector<int> tags;
    for (const auto& piece : pieces[k])
      tags.push_back(piece.second);
    if (!tags.empty())
      gmsh::model::addPhysicalGroup(originals[k].first, tags, originals[k].second);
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
