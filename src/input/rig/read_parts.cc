#include "input/case/readers.h"
#include "lenz/geometry/clearance.h"
#include "lenz/geometry/mesh_shape.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

using model::Part;

void warn_if_thick(const Part& part, Progress& progress) {
  const geometry::Block& block = part.block;
  Vec3 lengths = block.lengths();
  if (block.chart.cylindrical)
    lengths[1] = 2 * block.box.center()[0];
  lengths[block.thickness_direction()] = lengths.maxCoeff();
  if (const double ratio = block.thickness() / lengths.minCoeff(); ratio > 0.2)
    progress.warn(part.where.annotate(fmt::format(
        "part \"{}\" is {:.2g} times as thick as it is wide. Shell theory holds up to "
        "about 0.2, so its frequencies may be several percent off. Use model = \"solid\".",
        part.name, ratio)));
}

/// Gives a part the chart of the first one of its assembly in which it is a box too.
void align(std::vector<Part>& parts, int index) {
  Part& part = parts[index];
  for (int p = 0; p < index; ++p) {
    const geometry::Block& first = parts[p].block;
    const auto block = geometry::expressed_in(first.chart, part.block);
    if (parts[p].assembly != part.assembly || !block || !geometry::aligned(first, *block))
      continue;
    if (part.shell_normal && !block->chart.cylindrical)
      (block->chart.axes.transpose() * part.block.chart.axes.col(*part.shell_normal))
          .cwiseAbs()
          .maxCoeff(&*part.shell_normal);
    part.block = *block;
    return;
  }
}

std::vector<int> members_of(const Table& joint, const std::vector<Part>& parts) {
  std::vector<int> members;
  for (const std::string& name : joint.names("parts"))
    members.push_back(joint.index_of("parts", name, parts, "part"));
  std::sort(members.begin(), members.end());
  if (members.size() < 2 || std::adjacent_find(members.begin(), members.end()) != members.end())
    joint.fail("parts", "a joint needs two or more different parts.");
  std::vector<int> with_sections;
  for (const int member : members) {
    if (parts[member].body != parts[members.front()].body)
      joint.fail("parts", "a joint cannot bond the tool to the workpiece.");
    for (int p = member; p < model::sections_of(parts, member).end; ++p)
      with_sections.push_back(p);
  }
  return with_sections;
}

void require_contact(const Table& joint, const std::vector<Part>& members) {
  const auto groups = model::connected_parts(members, [](const Part&) { return true; });
  if (groups.size() == 1)
    return;
  const Part& a = members[groups[0].front()];
  const Part& b = members[groups[1].front()];
  const double gap = geometry::clearance(a.block, b.block);
  const std::string how = std::abs(gap) <= geometry::resolution(a.block) ? "meet only along an edge"
                          : gap > 0 ? "are " + units::millimetres(gap) + " apart"
                                    : "overlap by " + units::millimetres(-gap);
  joint.fail("parts", fmt::format("parts \"{}\" and \"{}\" {}.\nJoined parts must share a face.",
                                  a.name, b.name, how));
}

/// Makes assemblies of the parts that joints link.
void apply_joints(const Table& top, std::vector<Part>& parts) {
  const std::vector<Table> joints = top.tables("joint");
  std::vector<std::vector<int>> members;
  members.reserve(joints.size());
  for (const Table& joint : joints)
    members.push_back(members_of(joint, parts));
  for (int p = 0; p < count(parts); ++p)
    members.push_back({model::sections_of(parts, p).begin, p});
  const std::vector<int> assemblies = geometry::components(count(parts), members);
  for (int p = 0; p < count(parts); ++p) {
    parts[p].assembly = assemblies[p];
    align(parts, p);
  }
  for (int j = 0; j < count(joints); ++j) {
    std::vector<Part> listed;
    for (const int member : members[j])
      listed.push_back(parts[member]);
    require_contact(joints[j], listed);
  }
}

void read_model(const Table& entry, Part& part) {
  const auto& mesh = part.block.mesh;
  const std::string suited = mesh && !mesh->is_surface() ? "solid" : "shell";
  const std::string model = entry.has("model") ? entry.text("model") : suited;
  if (model == "beam")
    entry.fail("model", "only shape = \"bar\" can be a beam. A bar's sections may be hollow.");
  if (mesh && model != "rigid" && model != suited)
    entry.fail("model",
               fmt::format("this mesh is of {} cells, so its model is \"{}\" or \"rigid\".",
                           mesh->is_surface() ? "surface" : "solid", suited));
  if (model == "shell")
    part.shell_normal = part.block.thickness_direction();
  part.solid = model == "solid";
  if (mesh && !part.rigid())
    part.refine = entry.flag("refine");
}

/// A bar as the parts of its sections.
std::vector<Part> read_sections(const Table& entry, const Part& common, MaterialNeeds needs,
                                double temperature, Progress& progress) {
  const std::string model = entry.has("model") ? entry.text("model") : "beam";
  if (model != "beam" && model != "rigid")
    entry.fail("model", "a bar's model is \"beam\" or \"rigid\".");
  needs.elasticity &= model == "beam";
  std::vector<Part> sections =
      read_bar(entry, common, model == "beam", needs, temperature, progress);
  const geometry::Box bounds = model::Structure{sections}.bounds();
  warn_of_unit(entry, bounds, 2e-3, progress);
  if (const double widest =
          2 * std::max_element(sections.begin(), sections.end(),
                               [](const Part& a, const Part& b) { return a.depth() < b.depth(); })
                  ->depth();
      needs.elasticity && sections.front().beam.value().bar_length < 2 * widest)
    progress.warn(common.where.annotate(fmt::format(
        "bar \"{}\" is less than twice as long as it is thick, which is too short for beam theory.",
        common.name)));
  return sections;
}

/// A mode's damping ratio is the mean of its parts', so one that is forgotten lowers them all.
void warn_of_undamped_members(const std::vector<Table>& entries,
                              const std::vector<std::string>& names, const std::vector<Part>& parts,
                              Progress& progress) {
  for (int e = 0; e < count(entries); ++e) {
    const Part& part = *std::find_if(parts.begin(), parts.end(),
                                     [&](const Part& other) { return other.name == names[e]; });
    const auto damped = std::find_if(parts.begin(), parts.end(), [&](const Part& other) {
      return other.assembly == part.assembly && other.damping_ratio > 0;
    });
    if (!entries[e].has("damping_ratio") && !part.rigid() && damped != parts.end())
      progress.warn(entries[e].where().annotate(
          fmt::format("part \"{}\" has no damping_ratio, but is joined to \"{}\", which has "
                      "{:.3g}. It counts as "
                      "undamped, and lowers the damping of every mode that bends it. Give it one.",
                      part.name, damped->name, damped->damping_ratio)));
  }
}

} // namespace

std::vector<Part> read_parts(const Table& top, const PartNeeds& needs, MeshImport& meshes,
                             Progress& progress) {
  const std::vector<Table> entries = top.tables("part");
  const auto flexible = [](const Table& entry) {
    return !entry.has("model") || entry.text("model") != "rigid";
  };
  const bool need_modes = needs.modes || (needs.modes_if_flexible &&
                                          std::any_of(entries.begin(), entries.end(), flexible));
  std::vector<Part> parts;
  std::vector<std::string> names;
  for (const Table& entry : entries) {
    Part part;
    part.name = names.emplace_back(unique_name(entry, "part", names));
    part.where = entry.where();
    part.damping_ratio = entry.number("damping_ratio", Bounds::non_negative(1));
    part.body = read_body(entry);
    const double temperature = read_temperature(entry, read_temperature(top));
    if (entry.text("shape") == "bar") {
      for (Part& section : read_sections(entry, part, {needs.eddy_currents, need_modes, need_modes},
                                         temperature, progress))
        parts.push_back(std::move(section));
      continue;
    }
    part.block = read_solid(entry, true, meshes, progress).block;
    part.own_axes = part.block.chart.axes;
    read_model(entry, part);
    part.material = read_material(
        entry, {needs.eddy_currents, need_modes, need_modes && !part.rigid()}, temperature);
    if (need_modes && part.shell_normal)
      warn_if_thick(part, progress);
    if (need_modes && !part.refine)
      progress.warn(entry.where("refine").annotate(fmt::format(
          "the mesh of part \"{}\" is not refined, so its error has no estimate. Coarse cells make "
          "a part too stiff, above all a thin wall in tetrahedra. Leave out \"refine\" to check "
          "it.",
          part.name)));
    if (need_modes && part.solid && part.material.poisson_ratio > 0.49)
      entry.fail(
          "material",
          "a solid part needs a Poisson's ratio of at most 0.49; above that its elements lock.");
    parts.push_back(part);
  }
  apply_joints(top, parts);
  if (need_modes)
    warn_of_undamped_members(entries, names, parts, progress);
  return parts;
}

} // namespace lenz::input
