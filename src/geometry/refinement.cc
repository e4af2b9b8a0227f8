#include "lenz/geometry/refinement.h"

#include <algorithm>
#include <numeric>
#include <unordered_set>
#include <utility>

namespace lenz::geometry {
namespace {

using Corners = std::vector<int>;

/// Joins the corner of the lowest name to the simplices of the facets that lack it, so that
/// neighbours split the face between them alike. `piece` has the nodes of `cell` by position.
std::vector<Corners> pulled(const CellMesh& mesh, const Cell& cell, const Cell& piece) {
  Corners corners = piece.reference().corners;
  for (int& corner : corners)
    corner = piece.nodes[corner];
  if (piece.reference().is_simplex())
    return {corners};
  const int apex = *std::min_element(corners.begin(), corners.end(), [&](int a, int b) {
    return mesh.name(cell.nodes[a]) < mesh.name(cell.nodes[b]);
  });
  std::vector<Corners> all;
  for (int f = 0; f < count(piece.reference().facets); ++f)
    if (const Cell facet = piece.facet(f);
        std::find(facet.nodes.begin(), facet.nodes.end(), apex) == facet.nodes.end())
      for (Corners& base : pulled(mesh, cell, facet)) {
        base.insert(base.begin(), apex);
        all.push_back(base);
      }
  return all;
}

std::vector<Corners> children_of(CellKind kind) {
  if (kind == CellKind::triangle)
    return {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {4, 5, 3}};
  const ReferenceCell& reference = reference_cell(kind);
  std::vector<Corners> children;
  for (const int start : reference.corners) {
    Corners& child = children.emplace_back();
    for (const int corner : reference.corners)
      child.push_back(reference.node_at((reference.nodes[start] + reference.nodes[corner]) / 2));
  }
  return children;
}

/// Rivara's bisection. An edge goes by the node in its middle.
class Bisection {
public:
  Bisection(const CellMesh& mesh, std::optional<Seam> seam)
      : builder_(mesh.nodes, mesh.names), seam_(std::move(seam)) {
    for (int c = 0; c < count(mesh.cells); ++c) {
      const Cell& cell = mesh.cells[c];
      add(builder_.child(cell, cell.kind, cell.reference().corners), c);
    }
  }

  CellMesh run(const SizeLimit& limit, int max_cells) {
    CellMesh& mesh = builder_.mesh;
    int n_measured = 0;
    const auto too_large = [&](int c) {
      return c >= n_measured && n_living_ <= max_cells &&
             mesh.diameter(cells_[c]) > limit(mesh.middle(cells_[c]).position, origins_[c]);
    };
    do {
      for (int c = 0; c < count(cells_); ++c)
        if (origins_[c] >= 0 && (must_follow(cells_[c]) || too_large(c)))
          split_longest_edge(c);
      n_measured = count(cells_);
    } while (exchange_splits());
    for (int c = 0; c < count(cells_); ++c)
      if (origins_[c] >= 0)
        mesh.cells.push_back(std::move(cells_[c]));
    mesh.compact();
    return std::move(mesh);
  }

private:
  /// Whether any rank has split an edge on a seam since the last time.
  bool exchange_splits() {
    if (!seam_)
      return false;
    const std::vector<Name> news = seam_->comm.gather(std::exchange(news_, {}));
    split_on_seams_.insert(news.begin(), news.end());
    return !news.empty();
  }

  bool is_split_on_seam(int edge) const {
    return split_on_seams_.count(builder_.mesh.name(edge)) > 0;
  }

  bool must_follow(const Cell& cell) const {
    return seam_ &&
           std::any_of(cell.nodes.begin() + count(cell.reference().corners), cell.nodes.end(),
                       [&](int edge) { return seam_->nodes[edge] && is_split_on_seam(edge); });
  }

  void add(const Cell& cell, int origin) {
    around_.resize(builder_.mesh.nodes.size());
    if (seam_)
      seam_->nodes.resize(around_.size());
    for (int k = count(cell.reference().corners); k < count(cell.nodes); ++k) {
      around_[cell.nodes[k]].push_back(count(cells_));
      if (const auto [a, b] = cell.reference().between[k].front(); seam_)
        seam_->nodes[cell.nodes[k]] = seam_->nodes[cell.nodes[a]] && seam_->nodes[cell.nodes[b]];
    }
    cells_.push_back(cell);
    origins_.push_back(origin);
    ++n_living_;
  }

  int longest_edge(const Cell& cell) const {
    const Points& nodes = builder_.mesh.nodes;
    std::tuple<float, Name, int> longest{0, 0, 0};
    for (int k = count(cell.reference().corners); k < count(cell.nodes); ++k) {
      const auto [a, b] = cell.reference().between[k].front();
      // In single precision, edges that are equal but for rounding go by their names.
      const auto length = static_cast<float>((nodes[cell.nodes[a]] - nodes[cell.nodes[b]]).norm());
      longest = std::max(longest, {length, ~builder_.mesh.name(cell.nodes[k]), cell.nodes[k]});
    }
    return std::get<int>(longest);
  }

  /// An edge is split once it is the longest of every cell around it.
  void split_longest_edge(int c) {
    for (std::vector<int> path{longest_edge(cells_[c])}; !path.empty();) {
      const int edge = path.back();
      for (const int other : around_[edge])
        if (origins_[other] >= 0 && path.back() == edge)
          if (const int longer = longest_edge(cells_[other]); longer != edge)
            path.push_back(longer);
      if (path.back() == edge) {
        split(edge);
        path.pop_back();
      }
    }
  }

  void split(int edge) {
    if (seam_ && seam_->nodes[edge] && !is_split_on_seam(edge))
      news_.push_back(builder_.mesh.name(edge));
    for (const int c : std::exchange(around_[edge], {})) {
      if (origins_[c] < 0)
        continue;
      const Cell parent = std::move(cells_[c]);
      const int origin = std::exchange(origins_[c], -1);
      --n_living_;
      const auto middle = std::find(parent.nodes.begin(), parent.nodes.end(), edge);
      const int k = static_cast<int>(middle - parent.nodes.begin());
      for (const int end : parent.reference().between[k].front()) {
        Corners corners = parent.reference().corners;
        corners[end] = k;
        add(builder_.child(parent, parent.kind, corners), origin);
      }
    }
  }

  MeshBuilder builder_;
  std::vector<Cell> cells_;
  std::vector<int> origins_; ///< -1 for a cell that has been split
  std::vector<std::vector<int>> around_;
  int n_living_ = 0;
  std::optional<Seam> seam_; ///< an edge counts as on it if both its ends are
  std::vector<Name> news_;
  std::unordered_set<Name> split_on_seams_;
};

} // namespace

CellMesh simplices(const CellMesh& mesh) {
  MeshBuilder builder(mesh.nodes, mesh.names);
  for (const Cell& cell : mesh.cells) {
    const CellKind kind =
        cell.reference().dimension == 3 ? CellKind::tetrahedron : CellKind::triangle;
    Cell whole = cell;
    std::iota(whole.nodes.begin(), whole.nodes.end(), 0);
    for (const Corners& corners : pulled(mesh, cell, whole))
      builder.mesh.cells.push_back(builder.child(cell, kind, corners));
  }
  builder.mesh.compact();
  return std::move(builder.mesh);
}

CellMesh refined_uniformly(const CellMesh& mesh) {
  MeshBuilder builder(mesh.nodes, mesh.names);
  for (const Cell& cell : mesh.cells)
    for (const Corners& corners : children_of(cell.kind))
      builder.mesh.cells.push_back(builder.child(cell, cell.kind, corners));
  builder.mesh.compact();
  return std::move(builder.mesh);
}

CellMesh bisected(const CellMesh& mesh, const SizeLimit& limit, const std::optional<Seam>& seam,
                  int max_cells) {
  return Bisection(mesh, seam).run(limit, max_cells);
}

CellMesh bisected(const CellMesh& mesh, const std::vector<bool>& flags,
                  const std::optional<Seam>& seam) {
  const auto limit = [&](const Vec3& /*middle*/, int origin) {
    return flags[origin] ? 0.72 * mesh.diameter(mesh.cells[origin])
                         : std::numeric_limits<double>::infinity();
  };
  return bisected(mesh, limit, seam);
}

// Errors nearly as large as the last one taken come too, so that symmetric twins stay alike and
// the mesh does not depend on rounding.
std::vector<bool> largest_errors(const Vector& errors, const Vector& weights, double share,
                                 const Communicator& comm) {
  const auto sum_from = [&](double least) {
    return comm.sum((errors.array() >= least).select(errors, 0).matrix().dot(weights));
  };
  const double wanted = share * sum_from(0);
  double last_taken = 0;
  const double largest = comm.max(errors.size() > 0 ? errors.maxCoeff() : 0);
  for (int bit = 1; bit <= 32; ++bit)
    if (const double trial = last_taken + std::ldexp(largest, -bit); sum_from(trial) >= wanted)
      last_taken = trial;
  std::vector<bool> flags;
  for (const double error : errors)
    flags.push_back(error >= 0.9 * last_taken);
  return flags;
}

} // namespace lenz::geometry
