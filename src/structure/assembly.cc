#include "lenz/structure/assembly.h"

#include "lenz/structure/attachments.h"

namespace lenz::structure {
namespace {

struct PatchCell {
  int part;
  int cell;
};

/// Those of the distributed patches, and a share of all others' together.
std::vector<PatchCell> own_cells(const StructureMesh& mesh) {
  int n_common = 0;
  for (const auto& [part, patch] : mesh.patches())
    n_common += patch->distributed() ? 0 : patch->n_cells();
  const Range share = mesh.comm().local_range(n_common);
  std::vector<PatchCell> cells;
  int first = 0;
  for (const auto& [part, patch] : mesh.patches()) {
    Range own{0, patch->n_cells()};
    if (!patch->distributed()) {
      own = {std::max(0, share.begin - first), std::min(own.end, share.end - first)};
      first += patch->n_cells();
    }
    for (int c = own.begin; c < own.end; ++c)
      cells.push_back({part, c});
  }
  return cells;
}

/// Each rank's nodes end near its even share, where the fewest of them are coupled to later ones.
/// The solver pays for those by their square.
linalg::Layout node_layout(int n, const std::vector<linalg::Clique>& cliques,
                           const Communicator& comm) {
  std::unordered_map<int, int> last_neighbours;
  for (int k = 0; k < count(cliques) && comm.size() > 1; ++k) {
    const int last = *std::max_element(cliques[k].begin(), cliques[k].end());
    for (const int node : cliques[k])
      last_neighbours[node] = std::max(last_neighbours[node], last);
  }
  // A node is on the border of each cut after it, up to its last neighbour.
  const int reach = n / comm.size() / 10;
  const int n_cuts = 2 * reach + 1;
  Matrix changes = Matrix::Zero(n_cuts + 1, comm.size());
  for (const auto& [node, last] : last_neighbours)
    for (int rank = std::max(0, comm.owner(n, node) - 1); rank <= comm.owner(n, last); ++rank) {
      const int first_cut = comm.local_range(n, rank).end - reach;
      ++changes(std::clamp(node + 1 - first_cut, 0, n_cuts), rank);
      --changes(std::clamp(last + 1 - first_cut, 0, n_cuts), rank);
    }
  changes = comm.sum(changes);
  const auto end_of = [&](int rank) {
    if (rank < 0 || rank + 1 == comm.size())
      return rank < 0 ? 0 : n;
    std::pair<double, int> best{std::numeric_limits<double>::infinity(), 0};
    double border = 1;
    for (int shift = -reach; shift <= reach; ++shift) {
      border += changes(shift + reach, rank);
      best = std::min(best, {border * (1 + 0.3 * std::abs(shift) / n_cuts), shift});
    }
    return comm.local_range(n, rank).end + best.second;
  };
  return {comm, {end_of(comm.rank() - 1), end_of(comm.rank())}, n, 3};
}

void append_moving(std::vector<Attachment> some, std::vector<Attachment>& all) {
  for (Attachment& attachment : some)
    if (!attachment.triples().empty())
      all.push_back(std::move(attachment));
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

StructureMatrices assemble(const StructureMesh& mesh) {
  const std::vector<model::Part>& parts = mesh.structure().parts;
  const std::vector<PatchCell> cells = own_cells(mesh);
  std::vector<Attachment> springs;
  std::vector<Attachment> masses;
  append_moving(support_springs(mesh), springs);
  append_moving(joint_springs(mesh), springs);
  append_moving(inertias(mesh), masses);

  std::vector<linalg::Clique> cliques;
  cliques.reserve(cells.size() + springs.size() + masses.size());
  for (const PatchCell& cell : cells)
    cliques.push_back(mesh.patches().at(cell.part)->triples(cell.cell));
  const linalg::Layout layout = node_layout(mesh.n_triples(), cliques, mesh.comm());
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
