#include "mesh_walls.h"

#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/post.h"
#include "lenz/mesh/sheets.h"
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

geometry::CellMesh with_offset(const Table& entry, geometry::CellMesh own, const Team& team) {
  if (!entry.has("offset"))
    return own;
  const Vec3 offset = entry.vector("offset", {-1e4, 1e4});
  const mesh::Sheets sheets = mesh::sheets(own, team);
  const geometry::CellMesh apart = geometry::torn(sheets.own);
  const Points normals = mesh::node_normals(apart, team);
  // For each sheet, how far its cells face the offset, and their number.
  Matrix sides = Matrix::Zero(2, count(sheets.regions));
  for (const geometry::Cell& cell : apart.cells)
    sides.col(cell.region) +=
        Eigen::Vector2d(offset.normalized().dot(apart.middle(cell).area().normalized()), 1);
  sides = team.sum(sides);
  if ((sides.row(0).array().abs() < 0.1 * sides.row(1).array()).any() && !offset.isZero(0))
    entry.fail("offset", "\"offset\" points to neither side of this surface.");

  // Each sheet counts once at a node, however many cells and ranks have it.
  const std::vector<int> n_ranks = mesh::n_holders(apart.names, team);
  std::vector<bool> counted(normals.size(), false);
  Points shifts(own.nodes.size(), Vec3::Zero());
  for (int c = 0; c < count(apart.cells); ++c)
    for (int k = 0; k < count(apart.cells[c].nodes); ++k)
      if (const int node = apart.cells[c].nodes[k]; !counted[node]) {
        counted[node] = true;
        shifts[sheets.own.cells[c].nodes[k]] +=
            std::copysign(1.0 / n_ranks[node], sides(0, apart.cells[c].region)) * normals[node];
      }
  shifts = mesh::combined_by_name(own.names, shifts, std::plus<>(), team);
  for (int node = 0; node < count(shifts); ++node)
    own.nodes[node] += offset.norm() * shifts[node].normalized();
  return own;
}

} // namespace lenz::input
