#include "mesh_walls.h"

#include "lenz/geometry/sheets.h"
#include "lenz/mesh/post.h"
#include "mesh_groups.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

/// The groups that have a thickness, in SI, the largest first.
std::vector<MeshFile::Group> wall_groups(const Table& entry, const MeshFile& file,
                                         const MeshFile::Group& surface, double unit) {
  std::vector<MeshFile::Group> walls;
  if (entry.has("thickness"))
    for (const auto& [name, value] : entry.numbers_by_name("thickness", Bounds::positive(1e4)))
      walls.emplace_back(name.empty() ? surface : find_group(entry, "thickness", name, file, {2}))
          .thickness = value;
  else
    for (const MeshFile::Group& group : file.groups)
      if (group.thickness > 0)
        walls.emplace_back(group).thickness = unit * group.thickness.value_or(0);
  std::stable_sort(walls.begin(), walls.end(),
                   [](auto& a, auto& b) { return a.n_elements > b.n_elements; });
  return walls;
}

} // namespace

// Where groups overlap, the smaller one counts. A file may repeat a cell for each of them.
Walls read_walls(const Table& entry, const MeshFile& file, const MeshFile::Group& surface,
                 double unit) {
  const std::vector<MeshFile::Group> groups = wall_groups(entry, file, surface, unit);
  std::vector<geometry::Name> names;
  std::vector<int> of_cell;
  for (int g = -1; g < count(groups); ++g)
    for (const int element : (g < 0 ? surface : groups[g]).elements) {
      const std::vector<geometry::Name>& nodes = file.elements[element].nodes;
      names.push_back(
          std::accumulate(nodes.begin(), nodes.end(), geometry::Name{}, geometry::joint_name));
      of_cell.push_back(g);
    }
  const auto smaller = [](int a, int b) { return std::max(a, b); };
  of_cell = mesh::combined_by_name(names, of_cell, smaller, file.team);

  std::vector<int> bare;
  std::vector<double> thicknesses;
  for (int k = 0; k < count(surface.elements); ++k)
    if (of_cell[k] < 0)
      bare.push_back(surface.elements[k]);
    else
      thicknesses.push_back(groups[of_cell[k]].thickness.value());
  if (const std::optional<MeshFile::Element> first = file.first_of(bare))
    entry.fail("thickness",
               groups.empty()
                   ? file.file + " gives a surface, which needs a \"thickness\"."
                   : fmt::format("element {} of {} is in no group that has a thickness.\n{}",
                                 first->number, file.file, list_groups(file)));
  Walls walls{linalg::distinct(file.team.gather(linalg::distinct(thicknesses)))};
  for (const double thickness : thicknesses)
    walls.regions.push_back(linalg::position_in(walls.thicknesses, thickness));
  return walls;
}

geometry::CellMesh with_offset(const Table& entry, geometry::CellMesh surface) {
  if (!entry.has("offset"))
    return surface;
  const Vec3 offset = entry.vector("offset", {-1e4, 1e4});
  Points shifts(surface.nodes.size(), Vec3::Zero());
  for (const geometry::Sheet& sheet : geometry::sheets(surface)) {
    const Points normals = geometry::node_normals(sheet.mesh);
    const double side = offset.normalized().dot(
        std::accumulate(normals.begin(), normals.end(), Vec3::Zero().eval()));
    if (std::abs(side) < 0.1 * count(normals) && !offset.isZero(0))
      entry.fail("offset", "\"offset\" points to neither side of this surface.");
    for (int node = 0; node < count(normals); ++node)
      shifts[sheet.origins[node]] += std::copysign(1.0, side) * normals[node];
  }
  for (int node = 0; node < count(shifts); ++node)
    surface.nodes[node] += offset.norm() * shifts[node].normalized();
  return surface;
}

} // namespace lenz::input
