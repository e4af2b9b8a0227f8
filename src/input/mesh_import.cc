#include "mesh_import.h"

#include "lenz/mesh/post.h"
#include "lenz/mesh/shapes.h"
#include "mesh_groups.h"
#include "mesh_walls.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/format.h>

#include <filesystem>

namespace lenz::input {
namespace {

using geometry::Name;

/// The surface elements of a group that have a node which its solid ones lack.
std::vector<int> beside_solid(const MeshFile& file, const MeshFile::Group& group) {
  std::vector<Name> of_solids;
  std::vector<Name> of_surfaces;
  std::vector<int> owners;
  for (const int element : group.elements) {
    const std::vector<Name>& nodes = file.elements[element].nodes;
    if (file.type_of(element).dimension == 3)
      of_solids.insert(of_solids.end(), nodes.begin(), nodes.end());
    if (file.type_of(element).dimension == 2)
      of_surfaces.insert(of_surfaces.end(), nodes.begin(), nodes.end());
    owners.resize(of_surfaces.size(), element);
  }
  std::vector<int> found;
  if (group.dimension < 3 || !file.team.any(!owners.empty()))
    return found;
  const std::vector<bool> used = mesh::among(of_solids, of_surfaces, file.team);
  for (int k = 0; k < count(used); ++k)
    if (!used[k])
      found.push_back(owners[k]);
  return found;
}

/// The elements of the highest dimension, and those of none that is known.
MeshFile::Group chosen_elements(const Table& entry, const MeshFile& file, Progress& progress) {
  MeshFile::Group group = entry.has("group")
                              ? find_group(entry, "group", entry.text("group"), file, {3, 2, 1, 0})
                              : file.whole();
  if (group.n_elements == 0)
    entry.fail("file", file.file + " holds no elements.");
  if (const std::optional<MeshFile::Element> first = file.first_of(beside_solid(file, group)))
    progress.warn(entry.where("file").annotate(
        fmt::format("{} has {} beside its solid, which are left out. To keep them, make them a "
                    "part of their own by \"group\", and join it.",
                    file.file, file.types[first->type].name)));
  const auto lower = [&](int element) {
    return file.type_of(element).dimension >= 0 &&
           file.type_of(element).dimension < group.dimension;
  };
  group.elements.erase(std::remove_if(group.elements.begin(), group.elements.end(), lower),
                       group.elements.end());
  return group;
}

void require_sound_cells(const Table& entry, const geometry::MeshShape& shape) {
  const geometry::CellMesh mesh = shape.tetrahedra();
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
  std::string path;
  team_.agree([&] { path = entry.large_file("file"); });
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
    file = std::make_shared<MeshFile>(cad                ? mesh_cad(path, meshing, team_)
                                      : ending == ".msh" ? parse_gmsh(ByteReader(path), team_)
                                                         : parse_abaqus(ByteReader(path), team_));
  return {file, unit};
}

std::shared_ptr<const geometry::MeshShape> MeshImport::read(const Table& entry, bool part) {
  const auto [file, unit] = load(entry, part);
  const MeshFile::Group chosen = chosen_elements(entry, *file, progress_);
  const bool surface = chosen.dimension == 2;
  if (surface && !part)
    entry.fail("file", file->file + " gives a surface, but a magnet or iron needs solid cells.");
  if (surface && !entry.has("thickness") && entry.has_text("model") &&
      entry.text("model") == "solid")
    entry.fail("model", file->file + " gives a surface, and no solid cells.\nIf Gmsh wrote it, put "
                                     "the volume into a physical group too.");
  const Walls walls = surface ? read_walls(entry, *file, chosen, unit)
                              : Walls{{}, std::vector<int>(chosen.elements.size())};
  MeshCells cells(*file, chosen.elements, walls.regions, unit);
  mesh::Shape shape = surface ? mesh::wall_shape(with_offset(entry, cells.surface(), team_),
                                                 walls.thicknesses, team_)
                              : mesh::solid_shape(cells.own(), team_);
  if (shape->n_pieces() > 1 && part)
    progress_.warn(entry.where("file").annotate(fmt::format(
        "this mesh falls into {} pieces that share no node, and each moves by itself. Merge its "
        "nodes, or make the pieces parts by \"group\" and join them.",
        shape->n_pieces())));
  team_.agree([&] { require_sound_cells(entry, *shape); });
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
  model::NodeSet set = node_set(*part.block.mesh, cells.nodes_on(*file, group));
  if (!team_.any(!set.nodes.empty()))
    support.fail("group", fmt::format("group \"{}\" has no node in common with part \"{}\".",
                                      support.text("group"), part.name));
  return set;
}

model::NodeSet node_set(const geometry::MeshShape& shape, const std::vector<Name>& nodes) {
  const geometry::CellMesh& own = shape.cells();
  const std::vector<bool> flags = mesh::among(nodes, own.names, shape.team());
  std::vector<Name> members;
  for (int node = 0; node < count(flags); ++node)
    if (flags[node])
      members.push_back(own.names[node]);
  return {linalg::distinct(std::move(members)),
          std::make_shared<geometry::CellMesh>(
              own.only(own.cells_with([&](int node) { return flags[node]; })))};
}

} // namespace lenz::input
