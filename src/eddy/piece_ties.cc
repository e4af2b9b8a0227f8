#include "conductor_meshes.h"

#include "lenz/geometry/cell_tree.h"

#include <set>

namespace lenz::eddy {
namespace {

/// Finds the nodes of one piece that lie on another. Every rank finds them all.
class PieceContacts {
public:
  struct Contact {
    int node;
    int cell; ///< that has it
    int other_cell;
    Vec3 coordinates; ///< in that
  };

  PieceContacts(const geometry::CellMesh& cells, const fem::Mesh& mesh, const fem::Space& space)
      : cells_(cells), support_points_(space.support_points()),
        members_(cells.cells.back().region + 1) {
    for (int c = 0; c < count(cells.cells); ++c)
      members_[cells.cells[c].region].push_back(c);
    for (const std::vector<int>& members : members_)
      trees_.emplace_back(cells.only(members));
    nodes_.resize(cells.cells.size() * support_points_.size());
    for (int c = 0; c < mesh.n_owned(); ++c)
      std::copy_n(space.nodes(c).begin(), support_points_.size(),
                  &nodes_[mesh.origin(c) * support_points_.size()]);
    nodes_ = mesh.comm().max(std::move(nodes_));
  }

  int n_pieces() const { return count(members_); }
  int node(int cell, int k) const { return nodes_[cell * support_points_.size() + k]; }

  std::vector<Contact> between(int piece, int other, double slack) const {
    const geometry::CellTree& tree = trees_[other];
    std::vector<Contact> found;
    if (trees_[piece].bounds().exteriorDistance(tree.bounds()) > slack)
      return found;
    std::set<int> met;
    for (const int c : members_[piece])
      for (int k = 0; k < count(support_points_); ++k) {
        const Vec3 position = cells_.at(cells_.cells[c], support_points_[k]).position;
        if (tree.bounds().exteriorDistance(position) > slack || !met.insert(node(c, k)).second)
          continue;
        if (const geometry::CellTree::Hit hit = tree.nearest(position, slack); hit.cell >= 0)
          found.push_back({node(c, k), c, members_[other][hit.cell], hit.coordinates});
      }
    return found;
  }

private:
  const geometry::CellMesh& cells_;
  const Points& support_points_;
  std::vector<std::vector<int>> members_;
  std::vector<geometry::CellTree> trees_;
  std::vector<int> nodes_; ///< of each cell in turn
};

/// Returns, for each tie, a corner of the cell on either side.
std::vector<std::vector<int>> add_ties(const geometry::CellMesh& cells, double slack,
                                       const fem::Mesh& mesh, const fem::Space& space,
                                       fem::Constraints& constraints) {
  const PieceContacts contacts(cells, mesh, space);
  std::vector<std::vector<int>> links;
  for (int a = 0; a < contacts.n_pieces(); ++a)
    for (int b = 0; b < a; ++b) {
      const std::array ways{contacts.between(a, b, slack), contacts.between(b, a, slack)};
      for (const PieceContacts::Contact& contact : ways[ways[1].size() > ways[0].size() ? 1 : 0]) {
        const Matrix weights = space.values({contact.coordinates});
        fem::Constraints::Terms leaders(weights.size());
        for (int k = 0; k < count(leaders); ++k)
          leaders[k] = {contacts.node(contact.other_cell, k), -weights(k)};
        // A node that follows a third piece already is joined through that.
        if (constraints.add({{contact.node, 1}}, leaders))
          links.push_back(
              {cells.cells[contact.cell].nodes[0], cells.cells[contact.other_cell].nodes[0]});
      }
    }
  return links;
}

} // namespace

std::vector<int> tie_pieces(const geometry::CellMesh& cells, double slack, const fem::Mesh& mesh,
                            const fem::Space& space, fem::Constraints& constraints) {
  std::vector<std::vector<int>> links;
  if (cells.cells.back().region > 0)
    links = add_ties(cells, slack, mesh, space, constraints);
  for (const geometry::Cell& cell : cells.cells)
    links.push_back(cell.nodes);
  const std::vector<int> parts = geometry::components(count(cells.nodes), links);
  std::set<int> met;
  std::vector<int> firsts;
  for (int c = 0; c < count(cells.cells); ++c)
    if (met.insert(parts[cells.cells[c].nodes[0]]).second)
      firsts.push_back(c);
  return firsts;
}

} // namespace lenz::eddy
