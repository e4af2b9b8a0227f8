#include "mesh_import.h"

#include "lenz/geometry/mesh_shape.h"
#include "lenz/geometry/sheets.h"
#include "mesh_groups.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/format.h>

#include <filesystem>
#include <numeric>
#include <set>

namespace lenz::input {
namespace {

/// The elements of the highest dimension, and those of none that is known.
std::vector<int> chosen_elements(const Table& entry, const MeshFile& file, Progress& progress) {
  std::vector<int> all(file.elements.size());
  std::iota(all.begin(), all.end(), 0);
  if (entry.has("group"))
    all = find_group(entry, "group", entry.text("group"), file, {3, 2, 1, 0}).elements;
  if (all.empty())
    entry.fail(entry.has("group") ? "group" : "file",
               entry.has("group") ? "this group has nodes only, and no elements."
                                  : file.file + " holds no elements.");
  const int dimension = file.dimension(all);
  std::vector<int> chosen;
  std::vector<bool> used(file.nodes.size(), false);
  for (const int element : all)
    if (const int own = file.type_of(element).dimension; own == dimension || own < 0) {
      chosen.push_back(element);
      for (const int node : file.elements[element].nodes)
        used[node] = true;
    }
  for (const int element : all)
    if (const auto& nodes = file.elements[element].nodes;
        file.type_of(element).dimension == 2 &&
        !std::all_of(nodes.begin(), nodes.end(), [&](int node) { return used[node]; })) {
      progress.warn(entry.where("file").annotate(
          fmt::format("{} has {} beside its solid, which are left out. To keep them, make them a "
                      "part of their own by \"group\", and join it.",
                      file.file, file.type_of(element).name)));
      break;
    }
  return chosen;
}

/// The thickness of each region of a surface, and the region of each of the file's elements.
struct Walls {
  std::vector<double> thicknesses;
  std::vector<int> regions;

  Walls(const Table& entry, const MeshFile& file, const std::vector<int>& elements, double unit)
      : regions(file.elements.size(), -1) {
    using Wall = std::pair<std::vector<int>, double>;
    std::vector<Wall> walls;
    if (entry.has("thickness"))
      for (const auto& [name, value] : entry.numbers_by_name("thickness", Bounds::positive(1e4)))
        walls.emplace_back(name.empty() ? elements
                                        : find_group(entry, "thickness", name, file, {2}).elements,
                           value);
    else
      for (const MeshFile::Group& group : file.groups)
        if (group.thickness > 0)
          walls.emplace_back(group.elements, unit * group.thickness.value_or(0));
    // Where groups overlap, the smaller one counts. A file may repeat a cell for each of them.
    std::stable_sort(walls.begin(), walls.end(),
                     [](const Wall& a, const Wall& b) { return a.first.size() > b.first.size(); });
    std::map<std::vector<int>, double> of_cell;
    for (const auto& [members, thickness] : walls)
      for (const int element : members)
        of_cell[file.elements[element].nodes] = thickness;

    for (const int element : elements) {
      const auto found = of_cell.find(file.elements[element].nodes);
      if (found == of_cell.end())
        entry.fail("thickness",
                   walls.empty()
                       ? file.file + " gives a surface, which needs a \"thickness\"."
                       : fmt::format("element {} of {} is in no group that has a thickness.\n{}",
                                     file.elements[element].number, file.file, list_groups(file)));
      const auto known = std::find(thicknesses.begin(), thicknesses.end(), found->second);
      regions[element] = static_cast<int>(known - thicknesses.begin());
      if (known == thicknesses.end())
        thicknesses.push_back(found->second);
    }
  }
};

/// Moves each sheet along its normal, towards the side that the offset points to.
void apply_offset(const Table& entry, geometry::CellMesh& surface) {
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
}

void require_sound_walls(const Table& entry, const geometry::MeshShape& shape) {
  const geometry::CellMesh& mesh = shape.tetrahedra();
  for (const geometry::Cell& cell : mesh.cells)
    for (const Vec3& point : cell.reference().points)
      if (const geometry::CellPoint here = mesh.at(cell, point); !(here.measure(3) > 0))
        entry.fail(shape.is_surface() ? "thickness" : "file",
                   fmt::format("near [{:.4g}] mm, {}.", fmt::join(Vec3(1000 * here.position), ", "),
                               shape.is_surface()
                                   ? "the surface bends too tightly for its thickness"
                                   : "a cell is too distorted"));
}

} // namespace

MeshImport::Loaded MeshImport::load(const Table& entry, bool part) {
  const auto [path, bytes] = entry.file("file");
  const std::string ending = boost::to_lower_copy(std::filesystem::path(path).extension().string());
  CadMeshing meshing{ending == ".step" || ending == ".stp", {}, part ? 12 : 24};
  const bool cad = meshing.step || ending == ".geo";
  if (!cad && ending != ".msh" && ending != ".inp")
    entry.fail("file",
               fmt::format("{} is of no known format.\nA mesh file ends in .msh, .inp, .geo, "
                           ".step or .stp.",
                           path));
  const double unit = meshing.step ? 1e-3 : entry.length_unit("unit");
  if (cad && entry.has("mesh_size"))
    meshing.size = entry.number("mesh_size", Bounds::positive()) / unit;
  std::shared_ptr<const MeshFile>& file =
      files_[fmt::format("{} {} {}", path, meshing.size.value_or(0), meshing.step && part)];
  if (!file)
    file = std::make_shared<MeshFile>(cad                ? mesh_cad(bytes, path, meshing, team_)
                                      : ending == ".msh" ? parse_gmsh(bytes, path)
                                                         : parse_abaqus(bytes, path));
  return {file, unit};
}

std::shared_ptr<const geometry::MeshShape> MeshImport::read(const Table& entry, bool part) {
  const auto [file, unit] = load(entry, part);
  const std::vector<int> elements = chosen_elements(entry, *file, progress_);
  const bool surface = file->dimension(elements) == 2;
  if (surface && !part)
    entry.fail("file", file->file + " gives a surface, but a magnet or iron needs solid cells.");
  if (surface && !entry.has("thickness") && entry.has_text("model") &&
      entry.text("model") == "solid")
    entry.fail("model", file->file + " gives a surface, and no solid cells.\nIf Gmsh wrote it, put "
                                     "the volume into a physical group too.");
  std::optional<Walls> walls;
  if (surface)
    walls.emplace(entry, *file, elements, unit);
  MeshCells cells(*file, elements, walls ? walls->regions : std::vector<int>(file->elements.size()),
                  unit);

  geometry::CellMesh mesh = cells.mesh();
  const std::vector<int> pieces = geometry::components(mesh);
  if (const auto n = std::set(pieces.begin(), pieces.end()).size(); n > 1 && part)
    progress_.warn(entry.where("file").annotate(fmt::format(
        "this mesh falls into {} pieces that share no node, and each moves by itself. Merge its "
        "nodes, or make the pieces parts by \"group\" and join them.",
        n)));
  if (surface && entry.has("offset"))
    apply_offset(entry, mesh);
  auto shape = std::make_shared<geometry::MeshShape>(
      std::move(mesh), walls ? walls->thicknesses : std::vector<double>());
  require_sound_walls(entry, *shape);
  origins_.insert_or_assign(shape.get(), Origin{file, std::move(cells)});
  return shape;
}

model::NodeSet MeshImport::read_group(const Table& support, const model::Part& part) const {
  if (!part.block.mesh)
    support.fail("group", fmt::format("part \"{}\" is no mesh, so it has no groups.", part.name));
  const auto& [file, cells] = origins_.at(part.block.mesh.get());
  const MeshFile::Group group = find_group(
      support, "group", support.text("group"), *file,
      part.block.mesh->is_surface() ? std::vector{-1, 1, 0, 2} : std::vector{-1, 2, 1, 0, 3});
  model::NodeSet set = model::NodeSet::of(cells.nodes_on(*file, group));
  if (set.nodes.empty())
    support.fail("group", fmt::format("group \"{}\" has no node in common with part \"{}\".",
                                      support.text("group"), part.name));
  return set;
}

} // namespace lenz::input
