#include "lenz/structure/assembly.h"

#include "lenz/structure/attachments.h"

namespace lenz::structure {
namespace {

struct PatchCell {
  int part;
  int cell;
};

int n_cells(const StructureMesh& mesh) {
  int total = 0;
  for (const auto& [part, patch] : mesh.patches())
    total += patch->n_cells();
  return total;
}

/// Some cells, counted through all patches.
std::vector<PatchCell> cells_in(const StructureMesh& mesh, const Range& share) {
  std::vector<PatchCell> cells;
  int first = 0;
  for (const auto& [part, patch] : mesh.patches()) {
    const int size = patch->n_cells();
    for (int c = std::max(0, share.begin - first); c < std::min(size, share.end - first); ++c)
      cells.push_back({part, c});
    first += size;
  }
  return cells;
}

/// Near the end of this rank's even share of the nodes, the end that leaves the fewest of them
/// coupled to later ones. The solver pays for those by their square.
int thinnest_cut(const StructureMesh& mesh, const Team& team) {
  const Range even = team.share(mesh.n_triples());
  const Range share = team.share(n_cells(mesh));
  if (team.rank() + 1 == team.size())
    return even.end;
  std::vector<int> last_neighbour(2 * even.size(), -1);
  const Range seen{even.begin, even.begin + count(last_neighbour)};
  for (const PatchCell& cell : cells_in(mesh, {share.begin, share.end + share.size()})) {
    const std::vector<int> nodes = mesh.patches().at(cell.part)->triples(cell.cell);
    const int last = *std::max_element(nodes.begin(), nodes.end());
    for (const int node : nodes)
      if (seen.contains(node))
        last_neighbour[node - seen.begin] = std::max(last_neighbour[node - seen.begin], last);
  }
  // A node is on the border of each cut after it, up to its last neighbour.
  std::vector<int> borders(seen.size() + 1, 0);
  for (int k = 0; k < seen.size(); ++k)
    if (const int reach = last_neighbour[k] - seen.begin; reach > k) {
      ++borders[k + 1];
      if (reach < seen.size())
        --borders[reach + 1];
    }
  std::partial_sum(borders.begin(), borders.end(), borders.begin());
  const auto middle = borders.begin() + even.size();
  const auto best = std::min_element(middle - even.size() / 25, middle + even.size() / 25 + 1);
  return even.end + static_cast<int>(best - middle);
}

linalg::Layout node_layout(const StructureMesh& mesh, const Team& team) {
  const std::vector<int> ends = team.gather(std::vector{thinnest_cut(mesh, team)});
  const Range owned{team.rank() > 0 ? ends[team.rank() - 1] : 0, ends[team.rank()]};
  return {team, owned, mesh.n_triples(), 3};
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
  const linalg::Layout layout = node_layout(mesh, team);
  const std::vector<PatchCell> cells = cells_in(mesh, team.share(n_cells(mesh)));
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
