// Seen along the ray, the edges of a triangle wind around it as often as it crosses. Each edge is
// judged by its own nodes alone, so that neighbours agree and no ray slips between them.
#include "lenz/geometry/rays.h"

namespace lenz::geometry {
namespace {

/// In the ray's axes, about its start.
using RayTriangle = std::array<Vec3, 6>;

/// An arc lies within its ends and this point.
Vec3 control_point(const Vec3& a, const Vec3& middle, const Vec3& b) {
  return 2 * middle - (a + b) / 2;
}

/// The point of an arc halfway from `a` to its middle.
Vec3 quarter_point(const Vec3& a, const Vec3& middle, const Vec3& b) {
  return (3 * a + 6 * middle - b) / 8;
}

bool covers_ray(const Eigen::AlignedBox3d& box) {
  return (box.min().head<2>().array() <= 0).all() && (box.max().head<2>().array() >= 0).all();
}

/// How often an arc passes the positive first axis anticlockwise.
int turns(const Vec3& a, const Vec3& middle, const Vec3& b, int halvings_left = 24) {
  if (halvings_left > 0 &&
      covers_ray(Eigen::AlignedBox3d(a).extend(b).extend(control_point(a, middle, b))))
    return turns(a, quarter_point(a, middle, b), middle, halvings_left - 1) +
           turns(middle, quarter_point(b, middle, a), b, halvings_left - 1);
  const int rise = (b.y() > 0 ? 1 : 0) - (a.y() > 0 ? 1 : 0);
  const Vec3& low = rise > 0 ? a : b;
  const Vec3& high = rise > 0 ? b : a;
  return low.x() * high.y() > low.y() * high.x() ? rise : 0;
}

std::array<RayTriangle, 4> quarters(const RayTriangle& t) {
  std::array<Vec3, 3> inner; // facing each corner
  for (int k = 0; k < 3; ++k)
    inner[k] = (t[3 + k] + t[3 + (k + 2) % 3]) / 2 + t[3 + (k + 1) % 3] / 4 -
               (t[(k + 1) % 3] + t[(k + 2) % 3]) / 8;
  std::array<RayTriangle, 4> all{};
  for (int k = 0; k < 3; ++k) {
    const int next = (k + 1) % 3;
    const int last = (k + 2) % 3;
    all[k] = {t[k],        t[3 + k],
              t[3 + last], quarter_point(t[k], t[3 + k], t[next]),
              inner[k],    quarter_point(t[k], t[3 + last], t[last])};
  }
  all[3] = {t[3], t[4], t[5], inner[1], inner[2], inner[0]};
  return all;
}

/// A triangle lies within a slab about the plane of its corners. It is split until the start is
/// outside the slab of each piece, or that is thinner than `slack`.
int crossings(const RayTriangle& t, double slack) {
  const Vec3 normal = (t[1] - t[0]).cross(t[2] - t[0]).normalized();
  const double depth = normal.dot(t[0]);
  Eigen::AlignedBox3d box;
  double slab = 0;
  for (int k = 0; k < 3; ++k) {
    const Vec3 control = control_point(t[k], t[3 + k], t[(k + 1) % 3]);
    box.extend(t[k]).extend(control);
    slab = std::max(slab, std::abs(normal.dot(control) - depth));
  }
  if (!covers_ray(box) || box.max().z() < -slack)
    return 0;
  const bool clear = std::abs(depth) > slab + slack;
  int sum = 0;
  if (!clear && slab > slack && box.min().z() <= slack) {
    for (const RayTriangle& quarter : quarters(t))
      sum += crossings(quarter, slack);
    return sum;
  }
  if (clear && depth * normal.z() <= 0)
    return 0;
  for (int k = 0; k < 3; ++k)
    sum += turns(t[k], t[3 + k], t[(k + 1) % 3]);
  return clear || box.min().z() > slack ? sum : std::max(sum, 0);
}

/// How far a ray goes until it enters a box; infinite if it never does.
struct BoxEntry {
  Vec3 start;
  Eigen::Array3d per_length;

  BoxEntry(Vec3 start, const Vec3& direction)
      : start(std::move(start)),
        per_length((direction.array() == 0).select(1e300, 1 / direction.array())) {}

  double operator()(const Eigen::AlignedBox3d& box) const {
    const Eigen::Array3d low = (box.min() - start).array() * per_length;
    const Eigen::Array3d high = (box.max() - start).array() * per_length;
    const double first = std::max(0.0, low.min(high).maxCoeff());
    return first <= low.max(high).minCoeff() ? first : std::numeric_limits<double>::infinity();
  }
};

/// The same until it leaves through the front of a triangle.
double ray_exit(const CellMesh& mesh, const Cell& triangle, const Vec3& start,
                const Vec3& direction) {
  // The triangle's two coordinates, and the way along the ray.
  Vec3 unknowns = triangle.reference().center;
  CellPoint here{};
  for (int step = 0; step < 3; ++step) {
    here = mesh.at(triangle, unknowns);
    here.tangents.col(2) = -direction;
    unknowns += here.tangents.inverse() * (start + unknowns[2] * direction - here.position);
  }
  const bool leaves = unknowns.allFinite() && excess(CellKind::triangle, unknowns) < 1e-4 &&
                      here.area().normalized().dot(direction) > 1e-6 &&
                      unknowns[2] > -1e-6 * here.tangents.col(0).norm();
  return leaves ? std::max(0.0, unknowns[2]) : std::numeric_limits<double>::infinity();
}

/// How often a ray leaves through a triangle, less how often it enters. The ray runs along the
/// third of some right-handed axes. One that starts on a triangle starts behind it.
int ray_crossings(const CellMesh& mesh, const Cell& triangle, const Vec3& start, const Mat3& axes) {
  RayTriangle seen;
  for (int k = 0; k < count(seen); ++k)
    seen[k] = axes.transpose() * (mesh.nodes[triangle.nodes[k]] - start);
  return crossings(seen, 1e-9 * (seen[1] - seen[0]).norm() + 1e-14 * start.norm());
}

} // namespace

bool encloses(const CellTree& boundary, const Vec3& point) {
  if (!boundary.bounds().contains(point))
    return false;
  // No face of a drawing is likely to run along these.
  static const Mat3 axes = Eigen::Quaterniond(1, 0.31831, 0.41421, 0.27183).normalized().matrix();
  const CellMesh& mesh = boundary.mesh();
  int n_exits = 0;
  boundary.boxes().search(
      std::numeric_limits<double>::infinity(), BoxEntry(point, axes.col(2)),
      [&](int c) { n_exits += ray_crossings(mesh, mesh.cells[c], point, axes); });
  return n_exits > 0;
}

double exit_along(const CellTree& boundary, const Vec3& start, const Vec3& direction) {
  const CellMesh& mesh = boundary.mesh();
  double least = std::numeric_limits<double>::infinity();
  boundary.boxes().search(least, BoxEntry(start, direction), [&](int c) {
    least = std::min(least, ray_exit(mesh, mesh.cells[c], start, direction));
  });
  return least;
}

} // namespace lenz::geometry
