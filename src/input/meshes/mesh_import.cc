#include "mesh_import.h"

#include "lenz/mesh/post.h"
#include "lenz/mesh/shapes.h"
#include "mesh_groups.h"
#include "mesh_sections.h"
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
  if (group.dimension < 3 || !file.comm.any(!owners.empty()))
    return found;
  const std::vector<bool> used = mesh::among(of_solids, of_surfaces, file.comm);
  for (int k = 0; k < count(used); ++k)
    if (!used[k])
      found.push_back(owners[k]);
  return found;
}

/// What a script means without a `group`: its physical groups, as Gmsh would save them. Where those
/// only name places for supports, all cells of the highest dimension count too.
MeshFile::Group without_helpers(const Table& entry, const MeshFile& file, bool part,
                                Progress& progress) {
  MeshFile::Group whole = file.whole();
  int highest = -1;
  std::vector<MeshFile::Group> physical(1);
  std::vector<int>& elements = physical[0].elements;
  for (const MeshFile::Group& group : file.groups) {
    highest = std::max(highest, group.dimension);
    elements.insert(elements.end(), group.elements.begin(), group.elements.end());
  }
  if (highest < whole.dimension && !(highest == 2 && part && entry.has("thickness")))
    return whole;
  elements = linalg::distinct(std::move(elements));
  file.survey(physical);
  const auto left_out = [&](int element) {
    return file.type_of(element).dimension == highest &&
           !std::binary_search(elements.begin(), elements.end(), element);
  };
  if (file.comm.any(std::any_of(whole.elements.begin(), whole.elements.end(), left_out)))
    progress.warn(entry.where("file").annotate(
        fmt::format("{} has {} outside its physical groups, which are left out. To keep them, put "
                    "them into one; else delete them.",
                    file.file, highest == 3 ? "volumes" : "surfaces")));
  return physical[0];
}

/// The elements of the highest dimension, and those of none that is known.
MeshFile::Group chosen_elements(const Table& entry, const MeshFile& file, bool part,
                                Progress& progress) {
  MeshFile::Group group = entry.has("group") ? find_group(entry, "group", entry.text("group"), file,
                                                          {3, 2, 1, 0}, progress)
                          : file.has_helpers ? without_helpers(entry, file, part, progress)
                                             : file.whole();
  if (group.n_elements == 0)
    entry.fail("file", file.file + " holds no elements.");
  if (const std::optional<MeshFile::Element> first = file.first_of(beside_solid(file, group)))
    progress.warn(entry.where("file").annotate(
        fmt::format("{} has {} beside its solid, which are left out. To keep them, make them a "
                    "part of their own by \"group\", and join it.",
                    file.file, file.types[first->type].name)));
  const auto kept = [&](int element) {
    return file.type_of(element).dimension < 0 ||
           file.type_of(element).dimension >= group.dimension;
  };
  const auto lower = std::stable_partition(group.elements.begin(), group.elements.end(), kept);
  if (const auto sections = sections_in(file, {lower, group.elements.end()}); !sections.empty())
    progress.warn(Location{file.file, sections.front()->line}.annotate(fmt::format(
        "the elements of this section are left out, since a part takes only its {}. Make a skin a "
        "part of its own by \"group\", and join it; mesh a truss as a solid.",
        group.dimension == 3 ? "solid cells" : "shells")));
  group.elements.erase(lower, group.elements.end());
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
  comm_.agree([&] { path = entry.large_file("file"); });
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
    file = std::make_shared<MeshFile>(cad                ? mesh_cad(path, meshing, comm_)
                                      : ending == ".msh" ? parse_gmsh(ByteReader(path), comm_)
                                                         : parse_abaqus(ByteReader(path), comm_));
  for (const std::string& warning : file->warnings)
    progress_.warn(warning);
  return {file, unit};
}

std::shared_ptr<const geometry::MeshShape> MeshImport::read(const Table& entry, bool part) {
  const auto [file, unit] = load(entry, part);
  const MeshFile::Group chosen = chosen_elements(entry, *file, part, progress_);
  const bool surface = chosen.dimension == 2;
  if (surface && !part)
    entry.fail("file", file->file + " gives a surface, but a magnet or iron needs solid cells.");
  if (surface && !entry.has("thickness") && entry.has_text("model") &&
      entry.text("model") == "solid")
    entry.fail("model", file->file + " gives a surface, and no solid cells.\nIf Gmsh wrote it, put "
                                     "the volume into a physical group too.");
  const Walls walls = surface ? read_walls(entry, *file, chosen, unit, progress_)
                              : Walls{{}, {}, std::vector<int>(chosen.elements.size())};
  MeshCells cells(*file, chosen.elements, walls.regions, unit);
  // Gmsh repeats a cell for each of its groups, whereas in Abaqus each copy counts.
  if (const std::optional<int> line = cells.repeat_line();
      line && file->grouping == MeshFile::Grouping::sets)
    progress_.warn(Location{file->file, *line}.annotate(
        "this element has the corners of an earlier one, and is left out. Make each layer a part "
        "by \"group\", and join them."));
  mesh::Shape shape =
      surface ? mesh::wall_shape(mid_surface(entry, cells.surface(), walls, *file, progress_),
                                 walls.thicknesses, comm_)
              : mesh::solid_shape(cells.own(), comm_);
  if (shape->n_pieces() > 1 && part)
    progress_.warn(entry.where("file").annotate(fmt::format(
        "this mesh falls into {} pieces that share no node, and each moves by itself. Merge its "
        "nodes, or make the pieces parts by \"group\" and join them.",
        shape->n_pieces())));
  comm_.agree([&] { require_sound_cells(entry, *shape); });
  origins_.insert_or_assign(
      shape.get(), Origin{file, unit, std::move(cells), sections_in(*file, chosen.elements)});
  return shape;
}

model::NodeSet MeshImport::read_group(const Table& support, const model::Part& part) const {
  if (!part.block.mesh)
    support.fail("group", fmt::format("part \"{}\" is no mesh, so it has no groups.", part.name));
  const auto& [file, unit, cells, sections] = origins_.at(part.block.mesh.get());
  const std::string name = support.text("group");
  const MeshFile::Group group = find_group(
      support, "group", name, *file,
      part.block.mesh->is_surface() ? std::vector{-1, 1, 0, 2} : std::vector{-1, 2, 1, 0, 3},
      progress_);
  if (group.dimension == 3 && group.number && name != group.name) {
    const std::string cause =
        fmt::format("{} has no face {}, but only a volume of that number", file->file, name);
    if (file->grouping == MeshFile::Grouping::entities)
      support.fail("group", fmt::format("{}.\nChoose a face; or to hold a whole volume, name it "
                                        "as a physical group. {}",
                                        cause, list_groups(*file)));
    progress_.warn(support.where("group").annotate(
        cause + ", all of which is held. If that is meant, give the group by a name."));
  }
  model::NodeSet set = node_set(*part.block.mesh, cells.nodes_on(*file, group));
  if (!comm_.any(!set.nodes.empty()))
    support.fail("group", fmt::format("group \"{}\" has no node in common with part \"{}\".", name,
                                      part.name));
  return set;
}

void MeshImport::compare_with_file(const model::Part& part, const std::vector<Name>& held) const {
  const auto& [file, unit, cells, sections] = origins_.at(part.block.mesh.get());
  compare_materials(*file, sections, unit, part, progress_);
  if (part.rigid())
    return;
  const auto other = std::find_if(sections.begin(), sections.end(),
                                  [](const MeshFile::Section* own) { return !own->shell; });
  if (part.block.mesh->is_surface() && other != sections.end())
    progress_.warn(Location{file->file, (*other)->line}.annotate(
        fmt::format("this is no shell section, but part \"{}\" is a shell, which also bends. If "
                    "that is meant, use *SHELL SECTION.",
                    part.name)));
  if (file->boundary_line == 0)
    return;
  MeshFile::Group boundary;
  boundary.nodes = file->boundary_nodes;
  boundary.n_nodes = comm_.sum(count(boundary.nodes));
  const std::vector<bool> supported = mesh::among(held, cells.nodes_on(*file, boundary), comm_);
  if (comm_.any(std::count(supported.begin(), supported.end(), false) > 0))
    progress_.warn(Location{file->file, file->boundary_line}.annotate(
        fmt::format("*BOUNDARY is not applied, and it holds nodes of part \"{}\" that no "
                    "[[support]] has in its \"group\" or \"face\". To hold them, add one.",
                    part.name)));
}

std::string MeshImport::instance_with(int node, const model::Part& part, const Vec3& near) const {
  if (!part.block.mesh)
    return "";
  const auto& [file, unit, cells, sections] = origins_.at(part.block.mesh.get());
  std::vector<std::pair<double, int>> candidates;
  for (const auto& instance : file->instances)
    if (const auto found = file->nodes.find(geometry::joint_name(instance.first, node));
        found != file->nodes.end())
      candidates.emplace_back((part.block.chart.position(unit * found->second) - near).norm(),
                              instance.first);
  candidates = comm_.gather(candidates);
  return candidates.empty()
             ? ""
             : file->instances.at(std::min_element(candidates.begin(), candidates.end())->second);
}

model::NodeSet node_set(const geometry::MeshShape& shape, const std::vector<Name>& nodes) {
  const geometry::CellMesh& own = shape.cells();
  const std::vector<bool> flags = mesh::among(nodes, own.names, shape.comm());
  std::vector<Name> members;
  for (int node = 0; node < count(flags); ++node)
    if (flags[node])
      members.push_back(own.names[node]);
  return {linalg::distinct(std::move(members)),
          std::make_shared<geometry::CellMesh>(
              own.only(own.cells_with([&](int node) { return flags[node]; })))};
}

} // namespace lenz::input
