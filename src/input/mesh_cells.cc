#include "mesh_cells.h"

#include "lenz/geometry/sheets.h"

#include <fmt/format.h>

#include <set>
#include <utility>

namespace lenz::input {
namespace {

using geometry::Cell;
using geometry::CellKind;
using geometry::CellMesh;

/// In the order of the reference cell.
std::vector<int> corners_of(const MeshFile::Element& element, CellKind kind) {
  std::vector<int> corners(element.nodes.begin(),
                           element.nodes.begin() + count(geometry::reference_cell(kind).corners));
  if (kind == CellKind::quadrilateral || kind == CellKind::hexahedron)
    for (int face = 0; face < count(corners); face += 4)
      std::swap(corners[face + 2], corners[face + 3]);
  return corners;
}

Cell cell_of(const MeshFile& file, int index, int region, geometry::MeshBuilder& builder) {
  const MeshFile::Element& element = file.elements[index];
  const ElementType& type = file.type_of(index);
  if (!type.kind || type.dimension < 2)
    throw InputError({file.file, element.line},
                     fmt::format("{}, such as element {}, are not supported.\nUse tetrahedra, "
                                 "hexahedra, prisms, triangles or quadrilaterals of the first or "
                                 "second order, or choose a \"group\" without them.",
                                 type.name, element.number));
  const std::vector<int> corners = corners_of(element, *type.kind);
  const geometry::ReferenceCell& reference = geometry::reference_cell(*type.kind);
  const Points& nodes = builder.mesh.nodes;
  return builder.make(*type.kind, region, corners, [&](int node) -> Vec3 {
    const int a = corners[reference.between[node][0][0]];
    const int b = corners[reference.between[node][0][1]];
    for (int e = 0; 3 * e < count(type.edges); ++e)
      if (std::minmax(a, b) == std::minmax(element.nodes[type.edges[3 * e] - '0'],
                                           element.nodes[type.edges[3 * e + 1] - '0']))
        return nodes[element.nodes[count(corners) + e]];
    return (nodes[a] + nodes[b]) / 2;
  });
}

/// Whether some part of a cell is flat, or faces the other way than its middle.
bool is_tangled(const CellMesh& mesh, const Cell& cell, double least_share) {
  const geometry::ReferenceCell& reference = cell.reference();
  const geometry::CellPoint middle = mesh.middle(cell);
  const double size = middle.measure(reference.dimension);
  const auto fails = [&](const Vec3& point) {
    const geometry::CellPoint here = mesh.at(cell, point);
    const double product =
        reference.dimension == 3 ? here.measure(3) * size : here.area().dot(middle.area());
    return !(product > least_share * square(size));
  };
  return !(std::abs(size) > 1e-10 * std::pow(mesh.diameter(cell), reference.dimension)) ||
         std::any_of(reference.points.begin(), reference.points.end(), fails);
}

/// Straightening one cell may tangle its neighbour, so it goes on until no further edge needs it.
void untangle(CellMesh& mesh) {
  std::set<int> straight;
  for (int before = -1; std::exchange(before, count(straight)) != count(straight);) {
    geometry::fill_in_middles(mesh);
    for (const Cell& cell : mesh.cells) {
      if (!is_tangled(mesh, cell, 0.1))
        continue;
      const geometry::ReferenceCell& reference = cell.reference();
      const auto corner = [&](int k) { return mesh.nodes[cell.nodes[reference.corners[k]]]; };
      for (int k = 0; k < count(cell.nodes); ++k)
        if (const auto [a, b] = reference.between[k][0];
            reference.between[k].size() == 1 && a != b && straight.insert(cell.nodes[k]).second)
          mesh.nodes[cell.nodes[k]] = (corner(a) + corner(b)) / 2;
    }
  }
}

} // namespace

MeshCells::MeshCells(const MeshFile& file, const std::vector<int>& elements,
                     const std::vector<int>& regions, double unit) {
  geometry::MeshBuilder builder(file.nodes);
  std::set<std::array<int, 8>> seen;
  std::vector<int> kept;
  bool linear = true;
  for (const int element : elements)
    if (Cell cell = cell_of(file, element, regions[element], builder);
        seen.insert(cell.key()).second) {
      builder.mesh.cells.push_back(std::move(cell));
      kept.push_back(element);
      linear &= file.type_of(element).edges.empty();
    }
  mesh_ = std::move(builder.mesh);
  file_nodes_ = mesh_.compact();
  for (Vec3& node : mesh_.nodes)
    node *= unit;

  untangle(mesh_);
  for (int c = 0; c < count(kept); ++c) {
    const std::vector<int>& nodes = mesh_.cells[c].nodes;
    const bool collapsed = std::set(nodes.begin(), nodes.end()).size() < nodes.size();
    if (collapsed || is_tangled(mesh_, mesh_.cells[c], 1e-3))
      throw InputError(
          {file.file, file.elements[kept[c]].line},
          fmt::format("element {} {}.\nMesh the part again.", file.elements[kept[c]].number,
                      collapsed ? "has one node at two corners" : "is flat, or folds over itself"));
  }
  if (mesh_.dimension() == 3)
    mesh_.orient();
  else if (linear)
    geometry::curve_edges(mesh_);
}

// A node between corners is on a group of elements if one of them has those corners.
std::vector<bool> MeshCells::nodes_on(const MeshFile& file, const MeshFile::Group& group) const {
  const std::set<int> listed(group.nodes.begin(), group.nodes.end());
  std::set<std::pair<int, int>> pairs;
  for (const int element : group.elements)
    for (const int a : file.elements[element].nodes)
      for (const int b : file.elements[element].nodes)
        if (a <= b)
          pairs.emplace(a, b);
  std::vector<bool> flags(mesh_.nodes.size());
  for (const Cell& cell : mesh_.cells) {
    const geometry::ReferenceCell& reference = cell.reference();
    const auto on_group = [&](const std::array<int, 2>& ends) {
      const int a = file_nodes_[cell.nodes[reference.corners[ends[0]]]];
      const int b = file_nodes_[cell.nodes[reference.corners[ends[1]]]];
      return pairs.count(std::minmax(a, b)) > 0 || listed.count(a) + listed.count(b) == 2;
    };
    for (int k = 0; k < count(cell.nodes); ++k)
      flags[cell.nodes[k]] =
          std::all_of(reference.between[k].begin(), reference.between[k].end(), on_group);
  }
  return flags;
}

} // namespace lenz::input
