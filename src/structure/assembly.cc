#include "lenz/structure/assembly.h"

#include "lenz/structure/attachments.h"

namespace lenz::structure {
namespace {

struct PatchCell {
  int part;
  int cell;
};

std::vector<PatchCell> own_cells(const StructureMesh& mesh, const Team& team) {
  std::vector<PatchCell> cells;
  int total = 0;
  for (const auto& [part, patch] : mesh.patches())
    total += patch->n_cells();
  const Range share = team.share(total);
  int first = 0;
  for (const auto& [part, patch] : mesh.patches()) {
    const int size = patch->n_cells();
    for (int c = std::max(0, share.begin - first); c < std::min(size, share.end - first); ++c)
      cells.push_back({part, c});
    first += size;
  }
  return cells;
}

void append_owned(const std::vector<Attachment>& all, const Range& owned_nodes,
                  std::vector<Attachment>& owned) {
  for (const Attachment& attachment : all)
    if (const auto nodes = attachment.triples(); !nodes.empty() && owned_nodes.contains(nodes[0]))
      owned.push_back(attachment);
}

ElementMatrices element_of(const StructureMesh& mesh, const PatchCell& at) {
  const model::Structure& structure = mesh.structure();
  Thinning thinning;
  if (structure.remaining)
    thinning = [&](const Vec3& position) { return structure.remaining({at.part, position}); };
  return mesh.patches().at(at.part)->element(at.cell, structure.parts[at.part].material, thinning);
}

bool damping_ratios_differ(const std::vector<model::Part>& parts) {
  return std::any_of(parts.begin(), parts.end(), [&](const model::Part& part) {
    return part.damping_ratio != parts.front().damping_ratio;
  });
}

} // namespace

StructureMatrices assemble(const StructureMesh& mesh, const Team& team) {
  const std::vector<model::Part>& parts = mesh.structure().parts;
  const linalg::Layout layout{team, team.share(mesh.n_triples()), mesh.n_triples(), 3};
  const std::vector<PatchCell> cells = own_cells(mesh, team);
  std::vector<Attachment> springs;
  std::vector<Attachment> masses;
  append_owned(support_springs(mesh), layout.owned, springs);
  append_owned(joint_springs(mesh), layout.owned, springs);
  append_owned(inertias(mesh), layout.owned, masses);

  std::vector<linalg::Clique> cliques;
  cliques.reserve(cells.size() + springs.size() + masses.size());
  for (const PatchCell& cell : cells)
    cliques.push_back(mesh.patches().at(cell.part)->triples(cell.cell));
  for (const auto* attachments : {&springs, &masses})
    for (const Attachment& attachment : *attachments)
      cliques.push_back(attachment.triples());

  const linalg::SymmetricMatrix pattern(layout, cliques);
  StructureMatrices matrices{pattern, pattern.zero_copy(), std::nullopt};
  if (damping_ratios_differ(parts))
    matrices.damped_stiffness = pattern.zero_copy();
  const auto add_stiffness = [&](int part, const linalg::Clique& nodes, const Matrix& values) {
    matrices.stiffness.add(nodes, values);
    if (matrices.damped_stiffness)
      matrices.damped_stiffness->add(nodes, parts[part].damping_ratio * values);
  };

  for (int k = 0; k < count(cells); ++k) {
    const ElementMatrices element = element_of(mesh, cells[k]);
    add_stiffness(cells[k].part, cliques[k], element.stiffness);
    matrices.mass.add(cliques[k], element.mass);
  }
  for (const Attachment& spring : springs)
    add_stiffness(spring.part, spring.triples(), spring.on_triples());
  for (const Attachment& mass : masses)
    matrices.mass.add(mass.triples(), mass.on_triples());

  matrices.stiffness.finish();
  matrices.mass.finish();
  if (matrices.damped_stiffness)
    matrices.damped_stiffness->finish();
  return matrices;
}

} // namespace lenz::structure
