// deal.II's simplices stop at the second degree, so these spaces are numbered here.
#include "lenz/mesh/cell_set.h"

#include "lenz/mesh/numbering.h"

#include <Eigen/Cholesky>

namespace lenz::mesh {
namespace {

using geometry::Cell;
using geometry::CellKind;
using geometry::CellMesh;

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

  /// A node is named after the corners whose mean it is, which all its cells agree on.
  void add_names(const CellMesh& mesh, const Cell& cell, std::vector<Name>& names) const {
    for (const Eigen::Array4i& steps : steps_) {
      std::array<Name, 3> corners{};
      auto* next = corners.begin();
      for (int corner = 0; corner < 4; ++corner)
        next = std::fill_n(next, steps[corner], mesh.name(cell.nodes[corner]));
      std::sort(corners.begin(), corners.end());
      names.push_back(
          geometry::joint_name(geometry::joint_name(corners[0], corners[1]), corners[2]));
    }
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

/// Each unknown of some lists, with the lowest one that it hangs together with through them.
std::vector<std::array<int, 2>> lowest_linked(std::vector<std::vector<int>> links) {
  std::vector<int> listed;
  for (const std::vector<int>& link : links)
    listed.insert(listed.end(), link.begin(), link.end());
  listed = linalg::distinct(std::move(listed));
  for (std::vector<int>& link : links)
    for (int& unknown : link)
      unknown = linalg::position_in(listed, unknown);
  std::vector<std::array<int, 2>> pairs;
  for (const int lowest : geometry::components(count(listed), links))
    pairs.push_back({listed[pairs.size()], listed[lowest]});
  return pairs;
}

/// Each rank joins up its own cells. Then all join those parts, through the unknowns on borders.
std::vector<int> anchors_of(const LagrangeSpace& space) {
  const std::vector<std::array<int, 2>> own = lowest_linked(space.cliques());
  std::vector<int> borders;
  for (const auto& [unknown, lowest] : own)
    if (!space.layout.owned.contains(unknown))
      borders.push_back(unknown);
  borders = linalg::distinct(space.layout.comm.gather(borders));

  std::vector<std::array<int, 2>> told;
  for (const std::array<int, 2>& pair : own)
    if (pair[0] == pair[1] || std::binary_search(borders.begin(), borders.end(), pair[0]))
      told.push_back(pair);
  std::vector<std::vector<int>> links;
  for (const auto& [unknown, lowest] : space.layout.comm.gather(told))
    links.push_back({unknown, lowest});
  std::vector<int> anchors;
  for (const auto& [unknown, lowest] : lowest_linked(std::move(links)))
    if (unknown == lowest)
      anchors.push_back(unknown);
  return anchors;
}

/// The unknowns of all pieces, for one degree.
class Unknowns {
public:
  Unknowns(const std::vector<SharedTree>& pieces, int degree)
      : pieces_(pieces), comm_(pieces.front().comm()), shapes_(degree), numbering_(names(), comm_) {
    auto number = numbering_.numbers().begin();
    int next = numbering_.layout().owned.begin;
    for (const SharedTree& piece : pieces) {
      std::vector<Node>& nodes = nodes_.emplace_back();
      for (const Cell& cell : piece.own().cells)
        for (int k = 0; k < shapes_.size() && pieces.size() > 1; ++k)
          if (*number++ == next)
            nodes.push_back({next++, piece.own().at(cell, shapes_.point(k)).position});
    }
  }

  LagrangeSpace space(double slack) const {
    LagrangeSpace space{numbering_.layout(), numbering_.numbers()};
    const Points& points = geometry::reference_cell(CellKind::tetrahedron).points;
    space.gradients.resize(3 * count(points), shapes_.size());
    for (int q = 0; q < count(points); ++q)
      space.gradients.middleRows<3>(3 * q) = shapes_.shapes(points[q]).bottomRows<3>();
    for (int a = 0; a < count(pieces_); ++a)
      for (int b = 0; b < a; ++b)
        if (pieces_[a].bounds().exteriorDistance(pieces_[b].bounds()) <= slack) {
          const std::array<Ties, 2> ways{ties(a, b, slack), ties(b, a, slack)};
          const Ties& more = ways[comm_.sum(count(ways[1]) - count(ways[0])) > 0 ? 1 : 0];
          space.ties.insert(space.ties.end(), more.begin(), more.end());
        }
    space.anchors = anchors_of(space);
    return space;
  }

private:
  using Ties = std::vector<LagrangeSpace::Tie>;
  struct Node {
    int unknown;
    Vec3 position;
  };

  std::vector<Name> names() const {
    std::vector<Name> all;
    for (const SharedTree& piece : pieces_)
      for (const Cell& cell : piece.own().cells)
        shapes_.add_names(piece.own(), cell, all);
    return all;
  }

  Ties ties(int follower, int leader, double slack) const {
    std::vector<int> followers;
    Points positions;
    for (const Node& node : nodes_[follower])
      if (pieces_[leader].bounds().exteriorDistance(node.position) <= slack) {
        followers.push_back(node.unknown);
        positions.push_back(node.position);
      }
    const SharedTree::Found found = pieces_[leader].nearest(positions, slack);
    std::vector<Name> names;
    for (const Cell& cell : found.mesh.cells)
      shapes_.add_names(found.mesh, cell, names);
    const std::vector<int> leaders = numbering_.look_up(names);
    Ties all;
    for (int k = 0; k < count(followers); ++k)
      if (const geometry::CellTree::Hit& hit = found.hits[k]; hit.cell >= 0) {
        const auto first = leaders.begin() + shapes_.size() * hit.cell;
        LagrangeSpace::Tie tie{{first, first + shapes_.size()}, Vector(shapes_.size() + 1)};
        tie.unknowns.push_back(followers[k]);
        tie.weights << shapes_.shapes(hit.coordinates).row(0).transpose(), -1;
        all.push_back(tie);
      }
    return all;
  }

  const std::vector<SharedTree>& pieces_;
  Communicator comm_;
  SimplexShapes shapes_;
  Numbering numbering_;
  std::vector<std::vector<Node>> nodes_; ///< those that this rank owns, if there are several pieces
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

CellSet tetrahedral_set(const std::vector<SharedTree>& pieces, double slack,
                        const std::vector<int>& degrees) {
  const geometry::ReferenceCell& rule = geometry::reference_cell(CellKind::tetrahedron);
  CellSet set{CellKind::tetrahedron, {}, count(rule.points)};
  std::vector<double> volumes;
  for (const SharedTree& piece : pieces)
    for (const Cell& cell : piece.own().cells) {
      set.cells.push_back(count(set.cells));
      for (int q = 0; q < set.points_per_cell; ++q) {
        const geometry::CellPoint at = piece.own().at(cell, rule.points[q]);
        volumes.push_back(rule.weights[q] * std::abs(at.measure(3)));
        set.points.push_back(at.position);
        set.inverse_jacobians.emplace_back(at.tangents.inverse());
      }
    }
  set.volumes = Vector::Map(volumes.data(), count(volumes));
  for (const int degree : degrees)
    set.spaces.push_back(Unknowns(pieces, degree).space(slack));
  set.to_nodes = quadratic_fit();
  return set;
}

} // namespace lenz::mesh
