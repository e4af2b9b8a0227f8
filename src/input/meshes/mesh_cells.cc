#include "mesh_cells.h"

#include "lenz/geometry/walls.h"
#include "lenz/mesh/mesh_shares.h"
#include "lenz/mesh/numbering.h"
#include "lenz/mesh/post.h"
#include "lenz/mesh/sheets.h"

#include <fmt/format.h>

#include <climits>
#include <utility>

namespace lenz::input {
namespace {

using geometry::Cell;
using geometry::CellKind;
using geometry::CellMesh;
using geometry::Name;

struct ChosenElement : MeshFile::Element {
  int region = 0;
};

void require_supported(const MeshFile& file, const std::vector<int>& elements) {
  std::vector<int> others;
  std::copy_if(elements.begin(), elements.end(), std::back_inserter(others), [&](int element) {
    return !file.type_of(element).kind || file.type_of(element).dimension < 2;
  });
  if (const std::optional<MeshFile::Element> first = file.first_of(others))
    throw InputError({file.file, first->line},
                     fmt::format("{}, such as element {}, are not supported.\nUse tetrahedra, "
                                 "hexahedra, prisms, triangles or quadrilaterals of the first or "
                                 "second order, or choose a \"group\" without them.",
                                 file.types[first->type].name, first->number));
}

/// Deals some elements out in stretches of the file.
std::vector<ChosenElement> in_file_order(const MeshFile& file, const std::vector<int>& elements,
                                         const std::vector<int>& regions) {
  const Communicator& comm = file.comm;
  Range own{std::numeric_limits<int>::max(), 0};
  for (const int element : elements)
    own = {std::min(own.begin, file.elements[element].index),
           std::max(own.end, file.elements[element].index + 1)};
  const Range all{static_cast<int>(comm.min(own.begin)), static_cast<int>(comm.max(own.end))};

  std::vector<std::vector<long>> lists(comm.size());
  for (int k = 0; k < count(elements); ++k) {
    const auto& [index, type, number, line, nodes] = file.elements[elements[k]];
    std::vector<long>& list = lists[comm.owner(all.size(), index - all.begin)];
    list.insert(list.end(), {index, type, number, line, regions[k]});
    list.insert(list.end(), nodes.begin(), nodes.end());
  }
  std::vector<ChosenElement> share;
  for (const std::vector<long>& list : comm.deliver(std::move(lists)))
    for (auto next = list.begin(); next != list.end(); next += 5 + count(share.back().nodes)) {
      const auto entry = [&](int k) { return static_cast<int>(next[k]); };
      const auto end = next + 5 + file.types[entry(1)].n_nodes;
      share.push_back({{entry(0), entry(1), next[2], entry(3), {next + 5, end}}, entry(4)});
    }
  std::sort(share.begin(), share.end(), [](auto& a, auto& b) { return a.index < b.index; });
  return share;
}

/// The corners of the prism that a hexahedron is, if two opposite faces have lost the same edge.
std::optional<std::vector<int>> collapsed_prism(const int* nodes) {
  for (const char* faces : {"01234567", "01543267", "03741265"})
    for (int edge = 0; edge < 4; ++edge) {
      const auto at = [&](int face, int k) {
        return nodes[faces[4 * face + (edge + k) % 4] - '0'];
      };
      if (at(0, 0) == at(0, 1) && at(1, 0) == at(1, 1))
        return std::vector{at(0, 1), at(0, 2), at(0, 3), at(1, 1), at(1, 2), at(1, 3)};
    }
  return std::nullopt;
}

/// The kind and the corners of a cell, which are those of a simpler one if its element repeats
/// nodes to that end.
std::pair<CellKind, std::vector<int>> uncollapsed(CellKind kind, const int* nodes) {
  const std::vector<int> corners = cell_corners(kind, nodes);
  const std::vector<int> distinct = linalg::distinct(corners);
  if (kind == CellKind::quadrilateral && distinct.size() == 3)
    for (int k = 0; k < 4; ++k)
      if (nodes[k] == nodes[(k + 1) % 4])
        return {CellKind::triangle, {nodes[k], nodes[(k + 2) % 4], nodes[(k + 3) % 4]}};
  if (kind == CellKind::hexahedron && distinct.size() == 6)
    if (const std::optional<std::vector<int>> prism = collapsed_prism(nodes))
      return {CellKind::prism, *prism};
  if (corners.size() > 4 && distinct.size() == 4) {
    std::vector<int> in_order;
    for (const int corner : corners)
      if (std::count(in_order.begin(), in_order.end(), corner) == 0)
        in_order.push_back(corner);
    return {CellKind::tetrahedron, in_order};
  }
  return {kind, corners};
}

/// `nodes` are the builder's numbers of an element's.
Cell cell_of(const ElementType& type, const int* nodes, int region,
             geometry::MeshBuilder& builder) {
  const int n_corners = count(geometry::reference_cell(type.kind.value()).corners);
  CellKind kind{};
  std::vector<int> corners;
  std::tie(kind, corners) = uncollapsed(type.kind.value(), nodes);
  const geometry::ReferenceCell& reference = geometry::reference_cell(kind);
  const Points& positions = builder.mesh.nodes;
  return builder.make(kind, region, corners, [&](int node) -> Vec3 {
    const int a = corners[reference.between[node][0][0]];
    const int b = corners[reference.between[node][0][1]];
    for (int e = 0; 3 * e < count(type.edges); ++e)
      if (std::minmax(a, b) ==
          std::minmax(nodes[type.edges[3 * e] - '0'], nodes[type.edges[3 * e + 1] - '0']))
        return positions[nodes[n_corners + e]];
    return (positions[a] + positions[b]) / 2;
  });
}

/// A cell for each element, whose corners have the file's names.
CellMesh cells_of(const MeshFile& file, const std::vector<ChosenElement>& elements) {
  std::vector<Name> names;
  for (const ChosenElement& element : elements)
    names.insert(names.end(), element.nodes.begin(), element.nodes.end());
  const mesh::Post post(names, file.comm);
  geometry::MeshBuilder builder(post.reply([&](Name name) -> Vec3 { return file.nodes.at(name); }),
                                post.distinct());
  const int* nodes = post.places().data();
  for (const ChosenElement& element : elements) {
    builder.mesh.cells.push_back(cell_of(file.types[element.type], nodes, element.region, builder));
    nodes += element.nodes.size();
  }
  return std::move(builder.mesh);
}

/// Returns the first of this rank's elements that repeats an earlier one.
std::optional<ChosenElement> drop_repeats(CellMesh& own, std::vector<ChosenElement>& elements,
                                          const Communicator& comm) {
  std::vector<Name> names;
  std::vector<int> indices;
  for (int c = 0; c < count(elements); ++c) {
    names.push_back(own.name(own.cells[c]));
    indices.push_back(elements[c].index);
  }
  const std::vector<int> first = mesh::combined_by_name(names, indices, mesh::earlier, comm);
  std::optional<ChosenElement> repeat;
  int n_kept = 0;
  for (int c = 0; c < count(elements); ++c)
    if (first[c] == indices[c] && (c == 0 || indices[c - 1] != indices[c])) {
      std::swap(own.cells[n_kept], own.cells[c]);
      std::swap(elements[n_kept++], elements[c]);
    } else if (first[c] != indices[c] && !repeat) {
      repeat = elements[c];
    }
  own.cells.resize(n_kept);
  elements.resize(n_kept);
  return repeat;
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

/// The nodes within the edges of some cells.
std::vector<int> edge_nodes(const CellMesh& mesh, const std::vector<int>& cells) {
  std::vector<int> nodes;
  for (const int c : cells)
    for (int k = 0; k < count(mesh.cells[c].nodes); ++k)
      if (const auto& ends = mesh.cells[c].reference().between[k];
          ends.size() == 1 && ends[0][0] != ends[0][1])
        nodes.push_back(mesh.cells[c].nodes[k]);
  return nodes;
}

void straighten(CellMesh& mesh, const std::vector<bool>& flags) {
  for (const Cell& cell : mesh.cells) {
    const geometry::ReferenceCell& reference = cell.reference();
    const auto corner = [&](int k) { return mesh.nodes[cell.nodes[reference.corners[k]]]; };
    for (int k = 0; k < count(cell.nodes); ++k)
      if (const auto [a, b] = reference.between[k][0]; flags[cell.nodes[k]])
        mesh.nodes[cell.nodes[k]] = (corner(a) + corner(b)) / 2;
  }
}

/// Straightening one cell may tangle its neighbour, so it goes on until no further edge needs it.
/// Returns the cells that are still doubtful.
std::vector<int> untangle(CellMesh& own, const Communicator& comm) {
  std::vector<bool> straight(own.nodes.size(), false);
  while (true) {
    geometry::fill_in_middles(own);
    // All ranks take the very same position for a node.
    own.nodes = mesh::combined_by_name(own.names, own.nodes, mesh::earlier, comm);
    std::vector<int> tangled;
    for (int c = 0; c < count(own.cells); ++c)
      if (is_tangled(own, own.cells[c], 0.1))
        tangled.push_back(c);
    std::vector<Name> bent;
    for (const int node : edge_nodes(own, tangled))
      if (!straight[node])
        bent.push_back(own.names[node]);
    if (!comm.any(!bent.empty()))
      return tangled;
    const std::vector<bool> flags = mesh::among(bent, own.names, comm);
    std::transform(flags.begin(), flags.end(), straight.begin(), straight.begin(),
                   std::logical_or<>());
    straighten(own, flags);
  }
}

void require_sound(const CellMesh& own, const std::vector<int>& doubtful,
                   const std::vector<ChosenElement>& elements, const std::string& file) {
  for (int c = 0; c < count(own.cells); ++c) {
    const Cell& cell = own.cells[c];
    const bool collapsed = linalg::distinct(cell.nodes).size() < cell.nodes.size();
    if (collapsed ||
        (std::binary_search(doubtful.begin(), doubtful.end(), c) && is_tangled(own, cell, 1e-3)))
      throw InputError(
          {file, elements[c].line},
          fmt::format("element {} {}.\nMesh the part again.", elements[c].number,
                      collapsed ? "has one node at two corners, and is no triangle, tetrahedron or "
                                  "prism either"
                                : "is flat, or folds over itself"));
  }
}

} // namespace

MeshCells::MeshCells(const MeshFile& file, const std::vector<int>& elements,
                     const std::vector<int>& regions, double unit)
    : comm_(file.comm) {
  require_supported(file, elements);
  std::vector<ChosenElement> share = in_file_order(file, elements, regions);
  mesh_ = cells_of(file, share);
  const std::optional<ChosenElement> repeat = drop_repeats(mesh_, share, comm_);
  if (comm_.any(repeat.has_value()))
    repeat_line_ = static_cast<int>(comm_.min(repeat ? repeat->line : INT_MAX));
  linear_ = !comm_.any(std::any_of(share.begin(), share.end(), [&](const ChosenElement& element) {
    return !file.types[element.type].edges.empty();
  }));
  mesh_.compact();
  for (Vec3& node : mesh_.nodes)
    node *= unit;
  const mesh::Numbering numbering(mesh_.names, comm_);
  file_names_ =
      std::exchange(mesh_.names, {numbering.numbers().begin(), numbering.numbers().end()});

  const std::vector<int> doubtful = untangle(mesh_, comm_);
  comm_.agree([&] { require_sound(mesh_, doubtful, share, file.file); });
  if (!mesh_.cells.empty() && mesh_.dimension() == 3)
    mesh_.orient();
}

CellMesh MeshCells::surface() const {
  CellMesh surface = mesh::balanced(mesh_, comm_);
  if (linear_)
    mesh::curve_edges(surface, comm_);
  return surface;
}

// A node between corners is on a group of elements if one of them has those corners.
std::vector<Name> MeshCells::nodes_on(const MeshFile& file, const MeshFile::Group& group) const {
  std::vector<Name> members = group.nodes;
  std::vector<Name> pairs;
  for (const int element : group.elements)
    for (const Name a : file.elements[element].nodes) {
      members.push_back(a);
      for (const Name b : file.elements[element].nodes)
        if (a <= b)
          pairs.push_back(pair_name(a, b));
    }
  const std::vector<bool> in_group = mesh::among(members, file_names_, comm_);

  // Each node whose corners are all in the group, once for each pair of them.
  std::vector<Name> nodes;
  std::vector<Name> asked;
  for (const Cell& cell : mesh_.cells) {
    const geometry::ReferenceCell& reference = cell.reference();
    const auto corner = [&](int k) { return cell.nodes[reference.corners[k]]; };
    const auto both_in = [&](auto& ends) {
      return in_group[corner(ends[0])] && in_group[corner(ends[1])];
    };
    for (int k = 0; k < count(cell.nodes); ++k)
      if (std::all_of(reference.between[k].begin(), reference.between[k].end(), both_in))
        for (const auto& [a, b] : reference.between[k]) {
          nodes.push_back(mesh_.names[cell.nodes[k]]);
          asked.push_back(pair_name(file_names_[corner(a)], file_names_[corner(b)]));
        }
  }
  if (group.n_nodes > 0)
    return linalg::distinct(std::move(nodes));
  const std::vector<bool> linked = mesh::among(pairs, asked, comm_);
  std::vector<Name> off;
  for (int k = 0; k < count(nodes); ++k)
    if (!linked[k])
      off.push_back(nodes[k]);
  nodes = linalg::distinct(std::move(nodes));
  off = linalg::distinct(std::move(off));
  std::vector<Name> on;
  std::set_difference(nodes.begin(), nodes.end(), off.begin(), off.end(), std::back_inserter(on));
  return on;
}

} // namespace lenz::input
