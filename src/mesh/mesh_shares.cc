#include "lenz/mesh/mesh_shares.h"

#include "lenz/geometry/cell_records.h"
#include "lenz/mesh/post.h"

namespace lenz::mesh {
namespace {

using geometry::CellMesh;

struct Item {
  Eigen::AlignedBox3d box;
  int cell;
};
using Items = std::vector<Item>;

/// Parts some cells among some ranks by planes, which are chosen on samples of all ranks' cells.
/// Of the three planes that could part them evenly, the one that cuts the fewest is taken.
void deal(Items cells, Items samples, Range ranks, std::vector<int>& owners) {
  if (ranks.size() == 1 || samples.empty() || cells.empty()) {
    for (const Item& item : cells)
      owners[item.cell] = ranks.begin;
    return;
  }
  const int n_low =
      static_cast<int>(std::int64_t{count(samples)} * (ranks.size() / 2) / ranks.size());
  std::tuple<int, int, double> best{std::numeric_limits<int>::max(), 0, 0};
  for (int d = 0; d < 3; ++d) {
    std::nth_element(
        samples.begin(), samples.begin() + n_low, samples.end(),
        [d](const Item& a, const Item& b) { return a.box.center()[d] < b.box.center()[d]; });
    // A layer of cells that are level but for rounding stays together.
    const double at = samples[n_low].box.center()[d] - 1e-6 * samples[n_low].box.sizes()[d];
    int n_cut = 0;
    int n_below = 0;
    for (const Item& item : samples) {
      n_cut += item.box.min()[d] <= at && at <= item.box.max()[d] ? 1 : 0;
      n_below += item.box.center()[d] < at ? 1 : 0;
    }
    best = std::min(best, {n_cut + 2 * (n_low - n_below), d, at});
  }
  const auto below = [&](const Item& item) {
    return item.box.center()[std::get<1>(best)] < std::get<2>(best);
  };
  const auto cell = std::partition(cells.begin(), cells.end(), below);
  const auto sample = std::partition(samples.begin(), samples.end(), below);
  const int middle = ranks.begin + ranks.size() / 2;
  deal({cells.begin(), cell}, {samples.begin(), sample}, {ranks.begin, middle}, owners);
  deal({cell, cells.end()}, {sample, samples.end()}, {middle, ranks.end}, owners);
}

std::vector<int> even_owners(const CellMesh& own, const Communicator& comm) {
  const int stride =
      1 + static_cast<int>(comm.sum(count(own.cells))) / std::max(8192, 256 * comm.size());
  Items cells(own.cells.size());
  Items samples;
  for (int c = 0; c < count(cells); ++c) {
    cells[c].cell = c;
    for (const int node : own.cells[c].nodes)
      cells[c].box.extend(own.nodes[node]);
    if (c % stride == 0)
      samples.push_back(cells[c]);
  }
  std::vector<int> owners(cells.size());
  deal(std::move(cells), comm.gather(samples), {0, comm.size()}, owners);
  return owners;
}

} // namespace

CellMesh balanced(CellMesh own, const Communicator& comm) {
  if (comm.size() > 1) {
    const std::vector<int> owners = even_owners(own, comm);
    std::vector<std::vector<geometry::CellRecord>> lists(comm.size());
    for (int c = 0; c < count(owners); ++c)
      pack(own, c, lists[owners[c]]);
    own = {};
    own = unpack(comm.deliver(std::move(lists)));
  }
  own.sort_in_space();
  own.compact();
  return own;
}

std::vector<geometry::Cell> outer_facets(const CellMesh& own, const Communicator& comm) {
  const std::vector<geometry::Cell> faces = geometry::boundary_facets(own);
  std::vector<Name> names(faces.size());
  for (int f = 0; f < count(faces); ++f)
    names[f] = own.name(faces[f]);
  const std::vector<int> n_ranks = n_holders(names, comm);
  std::vector<geometry::Cell> outer;
  for (int f = 0; f < count(faces); ++f)
    if (n_ranks[f] == 1)
      outer.push_back(faces[f]);
  return outer;
}

geometry::Seam seam_of(const CellMesh& own, const Communicator& comm) {
  geometry::Seam seam{comm};
  for (const int n_ranks : n_holders(own.names, comm))
    seam.nodes.push_back(n_ranks > 1);
  return seam;
}

Points node_normals(const CellMesh& own, const Communicator& comm) {
  Points normals = combined_by_name(own.names, geometry::normal_sums(own), std::plus<>(), comm);
  for (Vec3& normal : normals)
    normal.normalize();
  return normals;
}

geometry::Wall wall_around(CellMesh own, const std::function<double(int region)>& thickness,
                           const Communicator& comm) {
  const Points normals = node_normals(own, comm);
  Points fibres(normals.size());
  for (const geometry::Cell& cell : own.cells)
    for (const int node : cell.nodes)
      fibres[node] = thickness(cell.region) * normals[node];
  return {std::move(own), std::move(fibres)};
}

CellMesh boundary_of(const geometry::Wall& own, const Communicator& comm) {
  return own.boundary(outer_facets(own.triangles, comm));
}

} // namespace lenz::mesh
