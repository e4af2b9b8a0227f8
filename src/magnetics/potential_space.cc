#include "lenz/magnetics/potential_space.h"

#include "lenz/mesh/air_mesh.h"

namespace lenz::magnetics {
namespace {

using linalg::SymmetricMatrix;
using mesh::Tetrahedron;
using CellMatrix = Eigen::Matrix<double, Tetrahedron::n_nodes, Tetrahedron::n_nodes>;
constexpr int n_nodes = Tetrahedron::n_nodes;
constexpr int n_points = Tetrahedron::n_points;

linalg::Clique clique_of(const Tetrahedron& cell) {
  return {cell.nodes.begin(), cell.nodes.end()};
}

std::vector<linalg::Clique> cliques_of(const std::vector<Tetrahedron>& cells) {
  std::vector<linalg::Clique> cliques;
  std::transform(cells.begin(), cells.end(), std::back_inserter(cliques), clique_of);
  return cliques;
}

CellMatrix cell_laplacian(const Tetrahedron& cell) {
  Eigen::Matrix<double, n_nodes, 3 * n_points> slopes;
  Eigen::Matrix<double, 3 * n_points, n_nodes> fluxes;
  for (int q = 0; q < n_points; ++q) {
    const auto [volume, gradients] = cell.sample(q);
    slopes.middleCols<3>(3 * q) = gradients.transpose();
    fluxes.middleRows<3>(3 * q) = volume * gradients;
  }
  return slopes.lazyProduct(fluxes);
}

SymmetricMatrix grounded_laplacian(const mesh::Tetrahedra& mesh, const geometry::Box& box) {
  SymmetricMatrix matrix(mesh.layout, cliques_of(mesh.cells), SymmetricMatrix::Storage::full);
  for (const Tetrahedron& cell : mesh.cells) {
    CellMatrix values = cell_laplacian(cell);
    for (int i = 0; i < n_nodes; ++i) {
      const Vec3 unit = (cell.positions.col(i) - box.center()).cwiseQuotient(box.sizes());
      if (unit.cwiseAbs().maxCoeff() < 0.5 - 1e-6)
        continue;
      const double diagonal = values(i, i);
      values.row(i).setZero();
      values.col(i).setZero();
      values(i, i) = diagonal;
    }
    matrix.add(clique_of(cell), values);
  }
  matrix.finish();
  return matrix;
}

/// The corners that each owned node lies between.
std::vector<std::array<int, 2>> ends_of(const mesh::Tetrahedra& mesh) {
  const Range owned = mesh.layout.owned;
  std::vector<std::array<int, 2>> ends(owned.size());
  for (const Tetrahedron& cell : mesh.cells)
    for (int i = 0; i < n_nodes; ++i)
      for (int k = 0; k < 2 && owned.contains(cell.nodes[i]); ++k)
        ends[cell.nodes[i] - owned.begin][k] =
            cell.nodes[i < 4 ? i : mesh::ReferenceTetrahedron::edges[i - 4][k]];
  return ends;
}

/// Moments at a cell's own points, with the same sum and centres as those at some other points.
Matrix equivalent_moments(const Tetrahedron& cell, const Vec3* points, const Matrix& moments) {
  const Tetrahedron::PointVectors own = cell.points();
  const Mat3 to_shares = Mat3(own.rightCols<3>().colwise() - own.col(0)).inverse();
  Matrix sums = Matrix::Zero(3, n_points);
  for (Index q = 0; q < moments.cols(); ++q) {
    const Vec3 shares = to_shares * (points[q] - own.col(0));
    for (int k = 0; k < n_points; ++k)
      sums.col(k) += (k == 0 ? 1 - shares.sum() : shares[k - 1]) * moments.col(q);
  }
  return sums;
}

} // namespace

PotentialSpace::PotentialSpace(std::vector<geometry::Solid> bodies, const mesh::Tetrahedra& mesh,
                               const geometry::Box& box)
    : bodies_(std::move(bodies)), laplacian_(grounded_laplacian(mesh, box)),
      linear_(mesh.layout, ends_of(mesh)) {
  const auto in_body = [](const Tetrahedron& cell) { return cell.region != mesh::air; };
  std::copy_if(mesh.cells.begin(), mesh.cells.end(), std::back_inserter(cells_), in_body);
  std::copy_if(mesh.ancestors.begin(), mesh.ancestors.end(), std::back_inserter(ancestors_),
               in_body);
  volumes_.resize(3 * n_points * count(cells_));
  for (const Tetrahedron& cell : cells_) {
    nodes_.insert(nodes_.end(), cell.nodes.begin(), cell.nodes.end());
    const Tetrahedron::PointVectors points = cell.points();
    for (int q = 0; q < n_points; ++q) {
      const auto [volume, gradients] = cell.sample(q);
      volumes_.segment<3>(3 * count(points_)).setConstant(volume);
      gradients_.push_back(gradients);
      points_.emplace_back(points.col(q));
    }
  }
  listed_ = linalg::localise(nodes_);
  exchange_.emplace(mesh.layout, listed_);
}

SymmetricMatrix PotentialSpace::stiffness(const std::vector<Mat3>& susceptibilities) const {
  SymmetricMatrix matrix = laplacian_.copy();
  for (int c = 0; c < count(cells_); ++c) {
    CellMatrix values = CellMatrix::Zero();
    for (int q = n_points * c; q < n_points * (c + 1); ++q) {
      const Tetrahedron::Nodes fluxes = susceptibilities[q].lazyProduct(gradients_[q]);
      values += volumes_[3 * q] * gradients_[q].transpose().lazyProduct(fluxes);
    }
    matrix.add(clique_of(cells_[c]), values);
  }
  matrix.finish();
  return matrix;
}

SymmetricMatrix PotentialSpace::body_laplacian() const {
  const Range owned = layout().owned;
  std::vector<linalg::Clique> cliques = cliques_of(cells_);
  for (int node = owned.begin; node < owned.end; ++node)
    cliques.push_back({node});
  SymmetricMatrix matrix(layout(), cliques, SymmetricMatrix::Storage::full);
  for (const Tetrahedron& cell : cells_)
    matrix.add(clique_of(cell), cell_laplacian(cell));
  // A faint leak to earth fixes each body's free constant, and the nodes in the air.
  const Vector diagonal = laplacian_.diagonal();
  for (int node = owned.begin; node < owned.end; ++node)
    matrix.add({node}, 1e-10 * diagonal.segment<1>(node - owned.begin));
  matrix.finish();
  return matrix;
}

Matrix PotentialSpace::gradients(const Matrix& potentials) const {
  const Matrix listed = exchange_->fetch(potentials);
  Matrix fields(volumes_.size(), potentials.cols());
  for (Index f = 0; f < fields.cols(); ++f)
    for (int c = 0; c < count(cells_); ++c) {
      Eigen::Matrix<double, n_nodes, 1> values;
      for (int i = 0; i < n_nodes; ++i)
        values[i] = listed(nodes_[n_nodes * c + i], f);
      for (int q = n_points * c; q < n_points * (c + 1); ++q)
        fields.block<3, 1>(3 * q, f) = gradients_[q].lazyProduct(values);
    }
  return fields;
}

Matrix PotentialSpace::loads(const Matrix& fields) const {
  Matrix listed = Matrix::Zero(count(listed_), fields.cols());
  for (Index f = 0; f < fields.cols(); ++f)
    for (int q = 0; q < count(points_); ++q) {
      const Vec3 weighted = volumes_[3 * q] * fields.block<3, 1>(3 * q, f);
      for (int i = 0; i < n_nodes; ++i)
        listed(nodes_[q / n_points * n_nodes + i], f) += gradients_[q].col(i).dot(weighted);
    }
  return exchange_->accumulate(listed);
}

Magnetisation PotentialSpace::magnetisation(const Vector& polarisation, bool faint) const {
  const Vector moments = polarisation.cwiseProduct(volumes_);
  std::vector<PolarisedCell> polarised;
  const std::vector<Tetrahedron>& holders = ancestors_.empty() ? cells_ : ancestors_;
  const int n = count(points_) / std::max(1, count(holders));
  for (int c = 0; c < count(holders); ++c) {
    const Matrix fine = Matrix::Map(&moments[3 * n * c], 3, n);
    const Tetrahedron::PointVectors own =
        ancestors_.empty() ? fine : equivalent_moments(holders[c], &points_[n * c], fine);
    if (!own.isZero(0))
      polarised.push_back({holders[c], own});
  }
  return {bodies_, std::move(polarised), {faint}, layout().comm};
}

} // namespace lenz::magnetics
