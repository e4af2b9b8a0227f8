#include "cell_records.h"

#include <utility>

namespace lenz::mesh {
namespace {

struct Unpacking {
  geometry::CellMesh mesh;
  std::unordered_map<geometry::Name, int> numbers;

  void add(const std::vector<CellRecord>& records) {
    for (auto next = records.begin(); next != records.end(); ++next) {
      geometry::Cell& cell = mesh.cells.emplace_back(geometry::Cell{
          static_cast<geometry::CellKind>(next->name), static_cast<int>(next->position[0])});
      cell.nodes.resize(cell.reference().nodes.size());
      for (int& node : cell.nodes) {
        const auto [entry, is_new] = numbers.try_emplace((++next)->name, count(mesh.nodes));
        if (is_new) {
          mesh.nodes.push_back(next->position);
          mesh.names.push_back(next->name);
        }
        node = entry->second;
      }
    }
  }
};

} // namespace

void pack(const geometry::CellMesh& mesh, int cell, std::vector<CellRecord>& records) {
  const auto& [kind, region, nodes] = mesh.cells[cell];
  records.push_back({static_cast<geometry::Name>(kind), Vec3::Constant(region)});
  for (const int node : nodes)
    records.push_back({mesh.name(node), mesh.nodes[node]});
}

geometry::CellMesh unpack(const std::vector<CellRecord>& records) {
  Unpacking all;
  all.add(records);
  return std::move(all.mesh);
}

geometry::CellMesh unpack(std::vector<std::vector<CellRecord>> lists) {
  Unpacking all;
  for (std::vector<CellRecord>& records : lists)
    all.add(std::exchange(records, {}));
  return std::move(all.mesh);
}

} // namespace lenz::mesh
