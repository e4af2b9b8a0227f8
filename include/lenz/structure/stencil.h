#pragma once

#include "lenz/core/algebra.h"

namespace lenz::structure {

/// How a point follows the unknowns near it. These come in triples: a node of a solid has one for
/// its displacement, and any other node a second one for its rotation.
///
/// Displacement u and rotation θ at `anchor` are sums over the triples, and a point x off the
/// anchor moves by u + θ × (x − anchor). A stencil without terms is at rest.
struct Stencil {
  /// A triple v adds `shift` v to u, and `turn` v + `curl` × v to θ.
  struct Term {
    int triple;
    double shift;
    double turn;
    Vec3 curl = Vec3::Zero();

    Mat3 rotation() const { return turn * Mat3::Identity() + cross_matrix(curl); }
    /// Of a point that lies `lever` off the anchor.
    Mat3 displacement(const Vec3& lever) const {
      return shift * Mat3::Identity() - cross_matrix(lever) * rotation();
    }
  };

  std::vector<Term> terms;
  Vec3 anchor = Vec3::Zero();

  /// Nodes that turn come first: node n has the triples 2n and 2n + 1.
  void add_turning_node(int node, double weight) {
    terms.push_back({2 * node, weight, 0});
    terms.push_back({2 * node + 1, 0, weight});
  }

  static Stencil of_turning_node(int node, const Vec3& position) {
    Stencil stencil{{}, position};
    stencil.add_turning_node(node, 1);
    return stencil;
  }

  /// The matrix from the terms' unknowns to the displacement and rotation at a point.
  Matrix transfer(const Vec3& position) const {
    Matrix matrix(6, 3 * count(terms));
    for (int i = 0; i < count(terms); ++i)
      matrix.middleCols<3>(3 * i) << terms[i].displacement(position - anchor), terms[i].rotation();
    return matrix;
  }
};

/// Both triples of each of some nodes that turn, whose numbers count from `first`.
inline std::vector<int> turning_triples(const std::vector<int>& nodes, int first = 0) {
  std::vector<int> triples;
  for (const int node : nodes)
    triples.insert(triples.end(), {2 * (first + node), 2 * (first + node) + 1});
  return triples;
}

} // namespace lenz::structure
