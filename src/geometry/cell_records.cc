#include "lenz/geometry/cell_records.h"

#include <utility>

namespace lenz::geometry {
namespace {

struct Unpacking {
  CellMesh mesh;
  std::unordered_map<Name, int> numbers;

  void add(const std::vector<CellRecord>& records) {
    for (auto next = records.begin(); next != records.end(); ++next) {
      Cell& cell = mesh.cells.emplace_back(
          Cell{static_cast<CellKind>(next->name), static_cast<int>(next->position[0])});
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

std::vector<CellRecord> records_of(const CellMesh& mesh) {
  std::vector<CellRecord> records;
  records.reserve(n_records(mesh));
  for (int c = 0; c < count(mesh.cells); ++c)
    pack(mesh, c, records);
  return records;
}

} // namespace

std::size_t n_records(const CellMesh& mesh) {
  std::size_t n = 0;
  for (const Cell& cell : mesh.cells)
    n += 1 + cell.nodes.size();
  return n;
}

void pack(const CellMesh& mesh, int cell, std::vector<CellRecord>& records) {
  const auto& [kind, region, nodes] = mesh.cells[cell];
  records.push_back({static_cast<Name>(kind), Vec3::Constant(region)});
  for (const int node : nodes)
    records.push_back({mesh.name(node), mesh.nodes[node]});
}

CellMesh unpack(const std::vector<CellRecord>& records) {
  Unpacking all;
  all.add(records);
  return std::move(all.mesh);
}

CellMesh unpack(std::vector<std::vector<CellRecord>> lists) {
  Unpacking all;
  for (std::vector<CellRecord>& records : lists)
    all.add(std::exchange(records, {}));
  return std::move(all.mesh);
}

CellMesh gathered(const CellMesh& own, const Communicator& comm) {
  return comm.size() == 1 ? own.only(Range{0, count(own.cells)})
                          : unpack(comm.gather(records_of(own)));
}

CellMesh collected(const CellMesh& own, const Communicator& comm) {
  std::vector<std::vector<CellRecord>> lists(comm.size());
  lists.front() = records_of(own);
  return unpack(comm.deliver(std::move(lists)));
}

} // namespace lenz::geometry
