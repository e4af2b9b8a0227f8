#pragma once

#include "lenz/fem/constraints.h"
#include "lenz/fem/space.h"

#include <unordered_map>

/// Weak forms on solids. docs/weak-forms.md goes through one.
namespace lenz::fem {

/// What a weak form needs of one cell, as in deal.II's FEValues.
struct CellValues {
  int cell; ///< among the locally owned ones
  int region;
  const Points& points;
  const Vector& volumes; ///< JxW [m³]
  /// The shape functions: a row for each point, a column for each node.
  const Matrix& values;
  /// Their gradients in space, with three rows for each point [1/m].
  const Matrix& gradients;
};

void for_each_cell(const Mesh& mesh, const Space& space, const Rule& rule,
                   const std::function<void(const CellValues&)>& visit);

/// A cell's matrix, or its loads with a column for each case.
using Form = std::function<Matrix(const CellValues&)>;

/// With the constraints condensed out. Both are collective.
linalg::SymmetricMatrix
assemble_matrix(const Mesh& mesh, const Space& space, const Constraints& constraints,
                const Rule& rule, const Form& form,
                linalg::SymmetricMatrix::Storage storage = linalg::SymmetricMatrix::Storage::upper);
Matrix assemble_loads(const Mesh& mesh, const Space& space, const Constraints& constraints,
                      const Rule& rule, const Form& form);

/// ∫ ∇u · ∇v dV over a cell, from the `gradients` and `volumes` of its points.
Matrix laplace_matrix(const Matrix& gradients, const Eigen::Ref<const Vector>& volumes);

/// Sums the loads of cells into distributed vectors.
class LoadSum {
public:
  explicit LoadSum(const linalg::Layout& layout) : layout_(layout) {}

  /// On the unknowns of some nodes, with a column for each vector.
  void add(const linalg::Clique& nodes, const Matrix& loads);
  /// The owned rows. Collective.
  Matrix finish() const;

private:
  linalg::Layout layout_;
  std::unordered_map<int, Matrix> sums_;
};

/// The gradient of a scalar space at some quadrature points, and its transpose, without a matrix. A
/// vector field there has three rows for each point, and a column for each field.
class Gradient {
public:
  /// Collective.
  Gradient(const Space& space, std::shared_ptr<const QuadraturePoints> at);

  /// Of some distributed vectors. Collective.
  Matrix operator*(const Matrix& values) const;
  /// The distributed loads ∫ w F · ∇v dV of each field F, with a weight w at each point if any are
  /// given. Collective.
  Matrix integrate(const Eigen::Ref<const Matrix>& fields, const Vector& weights = {}) const;

  /// As those of `Space` and `CellValues`, for one of the cells that have the points.
  linalg::Clique nodes(int cell) const;
  Matrix of_shapes(int cell) const;

private:
  std::shared_ptr<const QuadraturePoints> at_;
  Matrix reference_;
  std::vector<int> places_; ///< of each cell's nodes, among the listed ones
  std::vector<int> listed_;
  std::optional<linalg::Exchange> exchange_;
};

} // namespace lenz::fem
