#include "conductor_meshes.h"
#include "lenz/geometry/clearance.h"
#include "lenz/geometry/mesh_shape.h"
#include "lenz/geometry/refinement.h"
#include "lenz/geometry/sheets.h"

namespace lenz::eddy {
namespace {

using geometry::Block;
using geometry::Cell;
using geometry::CellMesh;

/// A solid's tetrahedra, or the triangles of a wall's mid-surface. These are the places, so that
/// a wall's cells stay flat however far it is refined.
struct Piece {
  ConductorMesh::Owner owner;
  CellMesh places;
  double thickness = 0;
  int n_layers = 1;

  /// Each has its place as its region.
  CellMesh tetrahedra() const {
    if (thickness > 0)
      return geometry::extruded(places, thickness, n_layers);
    CellMesh mesh = places;
    for (int c = 0; c < count(mesh.cells); ++c)
      mesh.cells[c].region = c;
    return mesh;
  }

  Piece refined(const Vector& errors) const {
    std::vector<bool> flags;
    double across = 0;
    for (int c = 0; c < count(places.cells); ++c) {
      flags.push_back(errors[c] >= 0);
      if (flags.back())
        across +=
            (places.diameter(places.cells[c]) < 2 * thickness / n_layers ? 1 : -1) * errors[c];
    }
    Piece finer = *this;
    finer.places = geometry::bisected(places, flags);
    finer.n_layers += across > 0 ? (n_layers + 1) / 2 : 0;
    return finer;
  }
};

class TetrahedralConductor : public ConductorMesh {
public:
  TetrahedralConductor(std::vector<Piece> pieces, double slack)
      : pieces_(std::move(pieces)), slack_(slack) {
    for (Piece& piece : pieces_) {
      piece.places.sort_in_space();
      trees_.emplace_back(piece.tetrahedra());
      for (const Cell& cell : trees_.back().mesh().cells)
        cells_.push_back({count(trees_) - 1, n_places_ + cell.region});
      n_places_ += count(piece.places.cells);
    }
  }

  Owner owner(int cell) const override { return pieces_[cells_[cell].piece].owner; }
  double n_points() const override { return 14.0 * count(cells_); }
  double n_unknowns() const override { return 6.0 * count(cells_); }
  mesh::CellSet distribute(const Team& team) const override {
    return mesh::distribute(trees_, slack_, {2, 3}, team);
  }
  mesh::BlockGrid air_lines() const override { return lines_around(trees_); }
  int n_places() const override { return n_places_; }

  void add_errors(const mesh::CellSet& set, int cell, const Matrix& J, const Matrix& difference,
                  Eigen::Ref<Matrix> errors) const override {
    static const Matrix above_quadratic = highest_degrees(set.to_nodes);
    for (Index f = 0; f < J.cols(); ++f)
      errors(cells_[set.cells[cell]].place, f) +=
          difference.col(f).squaredNorm() / 4 +
          2 * J.col(f).reshaped(3, set.points_per_cell).lazyProduct(above_quadratic).squaredNorm();
  }

  std::shared_ptr<const ConductorMesh> refined(const Vector& errors) const override {
    std::vector<Piece> finer;
    Index first = 0;
    for (const Piece& piece : pieces_) {
      finer.push_back(piece.refined(errors.segment(first, count(piece.places.cells))));
      first += count(piece.places.cells);
    }
    return std::make_shared<TetrahedralConductor>(std::move(finer), slack_);
  }

private:
  struct Origin {
    int piece;
    int place;
  };

  /// Takes values times the roots of the weights to what a quadratic leaves of them.
  static Matrix highest_degrees(const Matrix& to_nodes) {
    const geometry::ReferenceCell& rule = geometry::reference_cell(geometry::CellKind::tetrahedron);
    const Vector roots = Eigen::Map<const Vector>(rule.weights.data(), to_nodes.rows()).cwiseSqrt();
    Matrix rest = Matrix::Identity(roots.size(), roots.size());
    for (Index q = 0; q < roots.size(); ++q)
      rest.col(q) -=
          to_nodes *
          geometry::shape_functions(geometry::CellKind::tetrahedron, rule.points[q]).col(0);
    return roots.cwiseInverse().asDiagonal() * rest * roots.asDiagonal();
  }

  std::vector<Piece> pieces_;
  double slack_;
  std::vector<geometry::CellTree> trees_;
  std::vector<Origin> cells_;
  int n_places_ = 0;
};

/// The mid-surface of a plate or tube, in cells that are about square.
CellMesh mid_surface(const Block& block, int across) {
  const std::array<int, 2> along{(across + 1) % 3, (across + 2) % 3};
  const Eigen::Array2d lengths = block.lengths()(along);
  double size = std::max(lengths.minCoeff() / 2, lengths.maxCoeff() / 200);
  if (block.chart.cylindrical)
    size = std::min(size, block.box.center()[0] * pi / 8);
  const Eigen::Array2i n = (lengths / size - 1e-6).ceil().cast<int>();
  const int row = 2 * n[0] + (block.closed() ? 0 : 1);
  CellMesh mesh;
  for (int j = 0; j <= 2 * n[1]; ++j)
    for (int i = 0; i < row; ++i) {
      Vec3 unit = Vec3::Constant(0.5);
      unit(along) = Eigen::Vector2d(0.5 * i / n[0], 0.5 * j / n[1]);
      mesh.nodes.push_back(
          block.chart.position(block.box.min() + unit.cwiseProduct(block.box.sizes())));
    }
  for (int c = 0; c < n.prod(); ++c) {
    Cell& cell = mesh.cells.emplace_back(Cell{geometry::CellKind::quadrilateral, 0, {}});
    for (int k = 0; k < 9; ++k)
      cell.nodes.push_back((2 * (c % n[0]) + k % 3) % row + row * (2 * (c / n[0]) + k / 3));
  }
  return geometry::simplices(mesh);
}

std::vector<Piece> pieces_of(const model::Part& part, int index) {
  const ConductorMesh::Owner owner{index, part.material.conductivity};
  const Block& block = part.block;
  if (!block.mesh)
    return {{owner, mid_surface(block, part.across()), block.box.sizes()[part.across()]}};
  const CellMesh cells = geometry::placed(block, block.mesh->cells());
  if (!block.mesh->is_surface())
    return {{owner, geometry::simplices(cells)}};
  std::vector<Piece> pieces;
  for (const geometry::Sheet& sheet : geometry::sheets(cells))
    pieces.push_back(
        {owner, geometry::simplices(sheet.mesh), block.mesh->thicknesses()[sheet.region()]});
  return pieces;
}

} // namespace

std::shared_ptr<const ConductorMesh> tetrahedral_conductor(const std::vector<model::Part>& parts,
                                                           const std::vector<int>& group,
                                                           const std::vector<Block>& features) {
  std::vector<Piece> pieces;
  double slack = std::numeric_limits<double>::infinity();
  for (const int p : group) {
    const Block& block = parts[p].block;
    const double largest = block.bounds().diagonal().norm() / 3;
    // The field of a magnet's edge varies over the distance from that edge.
    const auto limit = [&](const Vec3& middle, int /*origin*/) {
      double size = largest;
      for (const Block& feature : features)
        if (feature.bounds().exteriorDistance(middle) < size)
          size = std::min(size, std::max(feature.width() / 2, 1.2 * feature.edge_distance(middle)));
      return size;
    };
    for (Piece& piece : pieces_of(parts[p], p)) {
      piece.places = geometry::bisected(piece.places, limit, 600'000);
      pieces.push_back(std::move(piece));
    }
    for (const int other : group)
      if (other != p || group.size() == 1)
        slack = std::min(slack, geometry::contact_slack(block, parts[other].block));
  }
  return std::make_shared<TetrahedralConductor>(std::move(pieces), slack);
}

} // namespace lenz::eddy
