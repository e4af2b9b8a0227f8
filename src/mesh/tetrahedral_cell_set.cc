// deal.II's simplices stop at the second degree, so these spaces are numbered here.
#include "lenz/mesh/cell_set.h"

#include <Eigen/Cholesky>
#include <boost/container_hash/hash.hpp>

#include <utility>

namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellKind;
using geometry::CellMesh;
using geometry::CellTree;

/// The Lagrange polynomials of one degree on a tetrahedron, with equally spaced nodes.
class SimplexShapes {
public:
  explicit SimplexShapes(int degree) : degree_(degree) {
    for (int i = 0; i <= degree; ++i)
      for (int j = 0; i + j <= degree; ++j)
        for (int k = 0; i + j + k <= degree; ++k)
          steps_.emplace_back(degree - i - j - k, i, j, k);
  }

  int size() const { return count(steps_); }
  Vec3 point(int node) const { return steps_[node].tail<3>().cast<double>() / degree_; }

  /// The corners whose mean a node is, which is the same in all cells that have it.
  std::array<int, 3> key(const Cell& cell, int node) const {
    std::array<int, 3> corners{-1, -1, -1};
    auto* next = corners.begin();
    for (int corner = 0; corner < 4; ++corner)
      next = std::fill_n(next, steps_[node][corner], cell.nodes[corner]);
    std::sort(corners.begin(), corners.end());
    return corners;
  }

  /// A column for each node: the value, then the gradient.
  Matrix shapes(const Vec3& at) const {
    const Eigen::Vector4d weights(1 - at.sum(), at[0], at[1], at[2]);
    Matrix all(4, size());
    for (int node = 0; node < size(); ++node) {
      double value = 1;
      Vec3 gradient = Vec3::Zero();
      for (int corner = 0; corner < 4; ++corner)
        for (int m = 0; m < steps_[node][corner]; ++m) {
          const double factor = (degree_ * weights[corner] - m) / (m + 1);
          const Vec3 slope = corner == 0 ? Vec3(-1, -1, -1) : Vec3::Unit(corner - 1);
          gradient = factor * gradient + value * degree_ / (m + 1) * slope;
          value *= factor;
        }
      all.col(node) << value, gradient;
    }
    return all;
  }

private:
  int degree_;
  std::vector<Eigen::Array4i> steps_;
};

/// Numbers the unknowns of all pieces, on every rank alike.
class Numbering {
public:
  Numbering(const std::vector<CellTree>& pieces, int degree) : pieces_(pieces), lattice_(degree) {
    for (const CellTree& piece : pieces) {
      first_cell_.push_back(count(cells_));
      std::unordered_map<std::array<int, 3>, int, boost::hash<std::array<int, 3>>> numbers;
      std::vector<Node>& nodes = nodes_.emplace_back();
      for (const Cell& cell : piece.mesh().cells) {
        std::vector<int>& unknowns = cells_.emplace_back();
        for (int k = 0; k < lattice_.size(); ++k) {
          const auto [entry, is_new] = numbers.emplace(lattice_.key(cell, k), n_unknowns_);
          if (is_new && pieces.size() > 1)
            nodes.push_back({n_unknowns_, count(cells_) - 1,
                             piece.mesh().at(cell, lattice_.point(k)).position});
          n_unknowns_ += is_new ? 1 : 0;
          unknowns.push_back(entry->second);
        }
      }
    }
  }

  LagrangeSpace space(double slack, Range own, const Team& team) const {
    LagrangeSpace space{{team, team.share(n_unknowns_), n_unknowns_}};
    for (int c = own.begin; c < own.end; ++c)
      space.unknowns.insert(space.unknowns.end(), cells_[c].begin(), cells_[c].end());
    const Points& points = geometry::reference_cell(CellKind::tetrahedron).points;
    space.gradients.resize(3 * count(points), lattice_.size());
    for (int q = 0; q < count(points); ++q)
      space.gradients.middleRows<3>(3 * q) = lattice_.shapes(points[q]).bottomRows<3>();

    std::vector<std::vector<int>> links = cells_;
    for (int a = 0; a < count(pieces_); ++a)
      for (int b = 0; b < a; ++b) {
        std::array<Ties, 2> ways{ties(a, b, slack), ties(b, a, slack)};
        for (LagrangeSpace::Tie& tie : ways[ways[1].size() > ways[0].size() ? 1 : 0]) {
          links.push_back(tie.unknowns);
          if (own.contains(std::exchange(tie.cell, tie.cell - own.begin)))
            space.ties.push_back(tie);
        }
      }
    space.anchors = linalg::distinct(geometry::components(n_unknowns_, links));
    return space;
  }

private:
  using Ties = std::vector<LagrangeSpace::Tie>;
  struct Node {
    int unknown;
    int cell;
    Vec3 position;
  };

  Ties ties(int follower, int leader, double slack) const {
    Ties all;
    if (pieces_[follower].bounds().exteriorDistance(pieces_[leader].bounds()) > slack)
      return all;
    for (const Node& node : nodes_[follower])
      if (const CellTree::Hit hit = pieces_[leader].nearest(node.position, slack); hit.cell >= 0) {
        LagrangeSpace::Tie tie{node.cell, cells_[first_cell_[leader] + hit.cell],
                               Vector(lattice_.size() + 1)};
        tie.unknowns.push_back(node.unknown);
        tie.weights << lattice_.shapes(hit.coordinates).row(0).transpose(), -1;
        all.push_back(tie);
      }
    return all;
  }

  const std::vector<CellTree>& pieces_;
  SimplexShapes lattice_;
  std::vector<std::vector<int>> cells_;
  std::vector<int> first_cell_;
  std::vector<std::vector<Node>> nodes_;
  int n_unknowns_ = 0;
};

/// The least-squares fit of a quadratic to values at the quadrature points.
Matrix quadratic_fit() {
  const geometry::ReferenceCell& rule = geometry::reference_cell(CellKind::tetrahedron);
  Matrix values(count(rule.nodes), count(rule.points));
  Matrix weighted = values;
  for (int q = 0; q < count(rule.points); ++q) {
    values.col(q) = geometry::shape_functions(CellKind::tetrahedron, rule.points[q]).col(0);
    weighted.col(q) = rule.weights[q] * values.col(q);
  }
  return Matrix(weighted * values.transpose()).llt().solve(weighted).transpose();
}

} // namespace

CellSet distribute(const std::vector<CellTree>& pieces, double slack,
                   const std::vector<int>& degrees, const Team& team) {
  const geometry::ReferenceCell& rule = geometry::reference_cell(CellKind::tetrahedron);
  int n_cells = 0;
  for (const CellTree& piece : pieces)
    n_cells += count(piece.mesh().cells);
  const Range own = team.share(n_cells);

  CellSet set{CellKind::tetrahedron, {}, count(rule.points)};
  set.volumes.resize(own.size() * set.points_per_cell);
  int number = 0;
  for (const CellTree& piece : pieces)
    for (const Cell& cell : piece.mesh().cells) {
      if (!own.contains(number++))
        continue;
      set.cells.push_back(number - 1);
      for (int q = 0; q < set.points_per_cell; ++q) {
        const geometry::CellPoint at = piece.mesh().at(cell, rule.points[q]);
        set.volumes[count(set.points)] = rule.weights[q] * std::abs(at.measure(3));
        set.points.push_back(at.position);
        set.inverse_jacobians.emplace_back(at.tangents.inverse());
      }
    }
  for (const int degree : degrees)
    set.spaces.push_back(Numbering(pieces, degree).space(slack, own, team));
  set.to_nodes = quadratic_fit();
  return set;
}

} // namespace lenz::mesh
