#include "conductor_meshes.h"

#include <map>

namespace lenz::eddy {
namespace {

using geometry::Cell;
using geometry::CellTree;

/// A face of the surface: its middle, and its normal times its area.
struct Face {
  Vec3 position;
  Vec3 area;
};

std::vector<Face> faces_of(const std::vector<CellTree>& pieces) {
  std::vector<Face> faces;
  for (const CellTree& piece : pieces)
    for (const Cell& facet : geometry::boundary(piece.mesh())) {
      const geometry::CellPoint middle = piece.mesh().middle(facet);
      faces.push_back({middle.position, middle.area() / 2});
    }
  return faces;
}

/// Of the directions square to `fixed`, which may be 0, the one that most of the surface faces.
Vec3 main_normal(const std::vector<Face>& faces, const Vec3& fixed) {
  Vec3 best = fixed.isZero(0) ? Vec3::UnitZ() : fixed.unitOrthogonal();
  double most = 0;
  for (int k = 0; k < count(faces); k += 1 + count(faces) / 200) {
    const Vec3 normal = faces[k].area.normalized();
    if (std::abs(normal.dot(fixed)) > 0.7)
      continue;
    const Vec3 candidate = (normal - normal.dot(fixed) * fixed).normalized();
    double facing = 0;
    for (const Face& face : faces) {
      const double area = face.area.norm();
      const double squared_sine = 1 - square(face.area.dot(candidate) / area);
      facing += area * (1 / (1 + 10 * squared_sine) + (squared_sine < 1e-8 ? 1 : 0));
    }
    if (facing > most) {
      most = facing;
      best = candidate;
    }
  }
  return best;
}

/// What the lines along one axis must follow.
class AxisWishes {
public:
  AxisWishes(const std::vector<CellTree>& pieces, const std::vector<Face>& faces,
             const Vec3& axis) {
    for (const CellTree& piece : pieces)
      for (const Cell& cell : piece.mesh().cells) {
        Eigen::AlignedBox1d span;
        for (const int node : cell.nodes)
          span.extend(axis.transpose() * piece.mesh().nodes[node]);
        cells_.push_back(span);
        whole_.extend(span);
      }
    // The field has a kink at each face, which a line there catches.
    std::map<long, std::pair<double, double>> planes;
    double total = 0;
    for (const Face& face : faces) {
      total += face.area.norm();
      if (axis.cross(face.area).norm() < 1e-4 * face.area.norm()) {
        auto& [at, area] = planes[std::lround(axis.dot(face.position) / resolution())];
        at = axis.dot(face.position);
        area += face.area.norm();
      }
    }
    for (const auto& entry : planes)
      if (entry.second.second > 0.02 * total)
        planes_.push_back(entry.second.first);
  }

  double length() const { return whole_.sizes()[0]; }

  /// No cell counts as smaller than `least`.
  mesh::Lines lines(double least) const {
    constexpr int n_bins = 400;
    std::vector<double> sizes(n_bins + 1, length());
    const auto bin = [&](double x) {
      return static_cast<int>(n_bins * (x - whole_.min()[0]) / length());
    };
    for (const Eigen::AlignedBox1d& cell : cells_)
      for (int b = bin(cell.min()[0]); b <= bin(cell.max()[0]); ++b)
        sizes[b] = std::min(sizes[b], std::max(least, 1.2 * cell.sizes()[0]));
    mesh::Grading grading(length(), 1.0);
    for (int b = 0; b <= n_bins; ++b)
      grading.refine(whole_.min()[0] + length() * b / n_bins, sizes[b]);
    for (const double at : planes_)
      if (whole_.max()[0] - at > resolution())
        grading.add_line(at);
    grading.add_line(whole_.min()[0]);
    grading.add_line(whole_.max()[0]);
    return grading.lines(resolution() / 2);
  }

private:
  double resolution() const { return 1e-4 * length(); }

  std::vector<Eigen::AlignedBox1d> cells_;
  Eigen::AlignedBox1d whole_;
  std::vector<double> planes_;
};

} // namespace

mesh::BlockGrid lines_around(const std::vector<CellTree>& pieces) {
  const std::vector<Face> faces = faces_of(pieces);
  geometry::Block block;
  Mat3& axes = block.chart.axes;
  axes.col(2) = main_normal(faces, Vec3::Zero());
  axes.col(0) = main_normal(faces, axes.col(2));
  axes.col(1) = axes.col(2).cross(axes.col(0));
  const std::array<AxisWishes, 3> wishes{AxisWishes(pieces, faces, axes.col(0)),
                                         AxisWishes(pieces, faces, axes.col(1)),
                                         AxisWishes(pieces, faces, axes.col(2))};
  // The air adds some fifteen cells along each axis.
  constexpr double budget = 6e4;
  std::array<mesh::Lines, 3> lines;
  const double span = std::max({wishes[0].length(), wishes[1].length(), wishes[2].length()});
  for (int step = -30; step <= 0; ++step) {
    double n_cells = 1;
    for (int d = 0; d < 3; ++d) {
      lines[d] = wishes[d].lines(span * std::pow(1.3, step));
      n_cells *= 15 + count(lines[d]);
      block.box.min()[d] = lines[d].front();
      block.box.max()[d] = lines[d].back();
    }
    if (n_cells <= budget)
      break;
  }
  return {{block}, lines};
}

} // namespace lenz::eddy
