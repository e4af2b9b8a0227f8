#include "lenz/fem/constraints.h"

#include <deal.II/lac/affine_constraints.h>

#include <map>

namespace lenz::fem {

struct Constraints::Lines : dealii::AffineConstraints<double> {
  /// Adds a term to an equation, with each constrained unknown replaced by those that it follows.
  void substitute(int unknown, double coefficient, std::map<int, double>& equation) const {
    if (!is_constrained(unknown)) {
      equation[unknown] += coefficient;
      return;
    }
    for (const auto& [leader, weight] : *get_constraint_entries(unknown))
      substitute(static_cast<int>(leader), coefficient * weight, equation);
  }
};

Constraints::Constraints(const linalg::Layout& layout)
    : layout_(layout), lines_(std::make_shared<Lines>()) {}

// Gaussian elimination with threshold pivoting. A weak pivot would turn an equation that others
// nearly imply into one that locks the mesh.
bool Constraints::add(const Terms& followers, const Terms& leaders) {
  constexpr double weakest_pivot = 0.05;
  constexpr double rounding = 1e-10;
  std::map<int, double> equation;
  double largest = 0;
  for (const Terms* terms : {&followers, &leaders})
    for (const Term& term : *terms)
      if (term.coefficient != 0) {
        lines_->substitute(term.unknown, term.coefficient, equation);
        largest = std::max(largest, std::abs(term.coefficient));
      }
  for (auto term = equation.begin(); term != equation.end();)
    term = std::abs(term->second) > rounding * largest ? std::next(term) : equation.erase(term);

  double strongest = 0;
  std::pair<double, int> pivot{0, 0};
  for (const Term& term : followers) {
    strongest = std::max(strongest, term.scale * std::abs(term.coefficient));
    if (const auto left = equation.find(term.unknown); left != equation.end())
      pivot = std::max(pivot, {term.scale * std::abs(left->second), term.unknown});
  }
  if (pivot.first <= weakest_pivot * strongest)
    return equation.empty();

  const int follower = pivot.second;
  lines_->add_line(follower);
  for (const auto& [unknown, coefficient] : equation)
    if (unknown != follower)
      lines_->add_entry(follower, unknown, -coefficient / equation.at(follower));
  return true;
}

void Constraints::close() {
  lines_->close();
  if (!layout_.comm.any(lines_->n_constraints() > 0))
    return;
  std::vector<linalg::Entry> entries;
  for (auto [row, end] = layout_.rows().owned; row < end; ++row) {
    std::map<int, double> terms;
    lines_->substitute(row, 1, terms);
    for (const auto& [column, weight] : terms)
      entries.push_back({row, column, weight});
  }
  expansion_.emplace(layout_, layout_, entries);
}

bool Constraints::has_constrained(int node) const {
  for (int d = 0; d < layout_.block; ++d)
    if (lines_->is_constrained(layout_.block * node + d))
      return true;
  return false;
}

linalg::Clique Constraints::reach(const linalg::Clique& nodes) const {
  if (std::none_of(nodes.begin(), nodes.end(), [&](int node) { return has_constrained(node); }))
    return {};
  linalg::Clique all = nodes;
  for (const int node : nodes)
    for (int d = 0; d < layout_.block; ++d)
      if (const auto* leaders = lines_->get_constraint_entries(layout_.block * node + d))
        for (const auto& leader : *leaders)
          all.push_back(static_cast<int>(leader.first) / layout_.block);
  return linalg::distinct(std::move(all));
}

linalg::SymmetricMatrix Constraints::matrix(std::vector<linalg::Clique> cliques,
                                            linalg::SymmetricMatrix::Storage storage) const {
  for (linalg::Clique& clique : cliques)
    if (linalg::Clique wider = reach(clique); !wider.empty())
      clique = std::move(wider);
  for (auto [node, end] = layout_.owned; node < end; ++node)
    if (has_constrained(node))
      cliques.push_back({node});
  return {layout_, cliques, storage};
}

void Constraints::add_to(linalg::SymmetricMatrix& matrix, const linalg::Clique& nodes,
                         const Matrix& values) const {
  const linalg::Clique wider = reach(nodes);
  if (wider.empty())
    return matrix.add(nodes, values);
  const int block = layout_.block;
  Matrix expansion = Matrix::Zero(values.rows(), block * count(wider));
  for (int row = 0; row < expansion.rows(); ++row) {
    std::map<int, double> terms;
    lines_->substitute(block * nodes[row / block] + row % block, 1, terms);
    for (const auto& [unknown, weight] : terms)
      expansion(row, block * linalg::position_in(wider, unknown / block) + unknown % block) =
          weight;
  }
  matrix.add(wider, expansion.transpose() * values * expansion);
}

void Constraints::add_diagonal(linalg::SymmetricMatrix& matrix) const {
  for (auto [row, end] = layout_.rows().owned; row < end; ++row)
    if (lines_->is_constrained(row))
      matrix.add({row / layout_.block},
                 Matrix(Vector::Unit(layout_.block, row % layout_.block).asDiagonal()));
}

Matrix Constraints::condensed(Matrix loads) const {
  return expansion_ ? expansion_->transposed_times(loads) : std::move(loads);
}

Matrix Constraints::distributed(Matrix values) const {
  return expansion_ ? *expansion_ * values : std::move(values);
}

linalg::Transfer Constraints::prolongation(std::vector<linalg::Entry> weights) const {
  // With none at all, a coarse node whose fine ones are all constrained would have a row of zeros.
  constexpr double faint = 1e-4;
  for (linalg::Entry& entry : weights)
    if (has_constrained(entry.row))
      entry.value *= faint;
  return linalg::Transfer::prolongation(layout_, weights);
}

} // namespace lenz::fem
