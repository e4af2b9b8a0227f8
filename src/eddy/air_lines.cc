#include "conductor_meshes.h"

#include <map>

namespace lenz::eddy {
namespace {

using geometry::Cell;
using mesh::SharedTree;

/// Of the directions square to `fixed`, which may be 0, the one that most of the surface faces.
/// Some 200 faces propose theirs.
Vec3 main_normal(const std::vector<BoundaryFace>& faces, const Vec3& fixed,
                 const Communicator& comm) {
  const auto stride = static_cast<geometry::Name>(1 + comm.sum(count(faces)) / 200);
  Points candidates;
  for (const BoundaryFace& face : faces)
    if (const Vec3 normal = face.area.normalized();
        face.name % stride == 0 && std::abs(normal.dot(fixed)) < 0.7)
      candidates.push_back((normal - normal.dot(fixed) * fixed).normalized());
  candidates = comm.gather(candidates);
  if (candidates.empty())
    return fixed.isZero(0) ? Vec3::UnitZ() : fixed.unitOrthogonal();

  Vector facing = Vector::Zero(count(candidates));
  for (const BoundaryFace& face : faces) {
    const double area = face.area.norm();
    for (int k = 0; k < count(candidates); ++k) {
      const double squared_sine = 1 - square(face.area.dot(candidates[k]) / area);
      facing[k] += area * (1 / (1 + 10 * squared_sine) + (squared_sine < 1e-8 ? 1 : 0));
    }
  }
  facing = comm.sum(facing);
  // A slight leaning decides between directions that are as good but for rounding.
  for (int k = 0; k < count(candidates); ++k)
    facing[k] *= 1 + 1e-6 * candidates[k].dot(Vec3(0.4, 0.3, 0.8));
  Index best = 0;
  facing.maxCoeff(&best);
  return candidates[best];
}

/// What the lines along one axis must follow.
class AxisWishes {
public:
  AxisWishes(const std::vector<SharedTree>& pieces, const std::vector<BoundaryFace>& faces,
             const Vec3& axis) {
    const Communicator& comm = pieces.front().comm();
    std::vector<Eigen::AlignedBox1d> spans;
    for (const SharedTree& piece : pieces)
      for (const Cell& cell : piece.own().cells) {
        Eigen::AlignedBox1d& span = spans.emplace_back();
        for (const int node : cell.nodes)
          span.extend(axis.transpose() * piece.own().nodes[node]);
        whole_.extend(span);
      }
    for (const Eigen::AlignedBox1d& other : comm.gather(std::vector{whole_}))
      whole_.extend(other);
    sizes_.assign(n_bins + 1, length());
    // The shift keeps round coordinates off the ends of bins, where rounding would decide.
    const auto bin = [&](double x) {
      return static_cast<int>(n_bins * (x - whole_.min()[0]) / length() + 1e-6);
    };
    for (const Eigen::AlignedBox1d& span : spans)
      for (int b = bin(span.min()[0]); b <= bin(span.max()[0]); ++b)
        sizes_[b] = std::min(sizes_[b], 1.2 * span.sizes()[0]);
    MPI_Allreduce(MPI_IN_PLACE, sizes_.data(), count(sizes_), MPI_DOUBLE, MPI_MIN, comm.handle());

    find_planes(faces, axis, comm);
  }

  double length() const { return whole_.sizes()[0]; }

  /// No cell counts as smaller than `least`.
  mesh::Lines lines(double least) const {
    mesh::Grading grading(length(), 1.0);
    for (int b = 0; b <= n_bins; ++b)
      grading.refine(whole_.min()[0] + length() * b / n_bins, std::max(least, sizes_[b]));
    for (const double at : planes_)
      if (whole_.max()[0] - at > resolution())
        grading.add_line(at);
    grading.add_line(whole_.min()[0]);
    grading.add_line(whole_.max()[0]);
    return grading.lines(resolution() / 2);
  }

private:
  static constexpr int n_bins = 400;

  double resolution() const { return 1e-4 * length(); }

  /// The field has a kink at each face, which a line there catches.
  void find_planes(const std::vector<BoundaryFace>& faces, const Vec3& axis,
                   const Communicator& comm) {
    struct Plane {
      double at;
      double area;
    };
    const auto merged = [&](const std::vector<Plane>& planes) {
      std::map<long, Plane> near;
      for (const auto [at, area] : planes) {
        Plane& plane = near[std::lround(at / resolution() + 1e-3)];
        plane = {plane.area > 0 ? std::min(plane.at, at) : at, plane.area + area};
      }
      std::vector<Plane> all(near.size());
      std::transform(near.begin(), near.end(), all.begin(),
                     [](auto& entry) { return entry.second; });
      return all;
    };
    std::vector<Plane> own;
    double total = 0;
    for (const BoundaryFace& face : faces) {
      total += face.area.norm();
      if (axis.cross(face.area).norm() < 1e-4 * face.area.norm())
        own.push_back({axis.dot(face.position), face.area.norm()});
    }
    total = comm.sum(total);
    for (const auto [at, area] : merged(comm.gather(merged(own))))
      if (area > 0.02 * total)
        planes_.push_back(at);
  }

  std::vector<double> sizes_; ///< that the cells in each bin ask for
  Eigen::AlignedBox1d whole_;
  std::vector<double> planes_;
};

} // namespace

void add_faces(const geometry::CellMesh& boundary, std::vector<BoundaryFace>& faces) {
  for (const Cell& triangle : boundary.cells) {
    const geometry::CellPoint middle = boundary.middle(triangle);
    faces.push_back({boundary.name(triangle), middle.position, middle.area() / 2});
  }
}

mesh::BlockGrid lines_around(const std::vector<SharedTree>& pieces,
                             const std::vector<BoundaryFace>& faces) {
  const Communicator& comm = pieces.front().comm();
  geometry::Block block;
  Mat3& axes = block.chart.axes;
  axes.col(2) = main_normal(faces, Vec3::Zero(), comm);
  axes.col(0) = main_normal(faces, axes.col(2), comm);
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
