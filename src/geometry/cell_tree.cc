#include "lenz/geometry/cell_tree.h"

namespace lenz::geometry {
namespace {

/// The coordinates along the first `dimension` tangents that come nearest to an offset.
Vec3 along(const Mat3& tangents, int dimension, const Vec3& offset) {
  if (dimension == 1)
    return {tangents.col(0).dot(offset) / tangents.col(0).squaredNorm(), 0, 0};
  const Vec3 normal = tangents.col(0).cross(tangents.col(1));
  const Vec3 third = dimension == 2 ? normal : tangents.col(2);
  const Vec3 across = third.cross(offset);
  return Vec3(tangents.col(1).dot(across), -tangents.col(0).dot(across),
              dimension == 2 ? 0 : normal.dot(offset)) /
         normal.dot(third);
}

/// The coordinates of the point nearest to an offset from the first corner, in a cell of constant
/// tangents.
Vec3 nearest_in(CellKind kind, const Mat3& tangents, const Vec3& offset) {
  const ReferenceCell& reference = reference_cell(kind);
  Vec3 free = along(tangents, reference.dimension, offset);
  if (kind == CellKind::line)
    return free.cwiseMax(0).cwiseMin(1);
  if (excess(kind, free) <= 0)
    return free;
  Vec3 best = reference.center;
  double least = std::numeric_limits<double>::infinity();
  for (const ReferenceCell::Facet& facet : reference.facets) {
    const std::vector<int>& corners = reference_cell(facet.kind).corners;
    const Vec3& origin = reference.nodes[facet.nodes[0]];
    Mat3 sides = Mat3::Zero();
    for (int d = 0; d + 1 < reference.dimension; ++d)
      sides.col(d) = reference.nodes[facet.nodes[corners[d + 1]]] - origin;
    const Vec3 outward =
        sides.col(0).cross(reference.dimension == 3 ? sides.col(1).eval() : Vec3::UnitZ());
    if (outward.dot(free - origin) <= 0)
      continue;
    const Vec3 at =
        origin + sides * nearest_in(facet.kind, tangents * sides, offset - tangents * origin);
    if (const double distance = (tangents * at - offset).squaredNorm(); distance < least) {
      least = distance;
      best = at;
    }
  }
  return least < std::numeric_limits<double>::infinity() ? best : free;
}

/// How far a node lies off the middle of the corners around it.
Vec3 bulge(const CellMesh& mesh, const Cell& cell, int node) {
  const ReferenceCell& reference = cell.reference();
  Vec3 sum = Vec3::Zero();
  for (const auto& pair : reference.between[node])
    for (const int corner : pair)
      sum += mesh.nodes[cell.nodes[reference.corners[corner]]];
  return mesh.nodes[cell.nodes[node]] - sum / (2 * count(reference.between[node]));
}

/// A curved cell lies within its nodes, once they bulge twice as far.
Box hull(const CellMesh& mesh, const Cell& cell) {
  Box box;
  for (int k = 0; k < count(cell.nodes); ++k)
    box.extend(mesh.nodes[cell.nodes[k]] + bulge(mesh, cell, k));
  const Vec3 margin = Vec3::Constant(1e-9 * box.diagonal().norm());
  return {box.min() - margin, box.max() + margin};
}

} // namespace

CellTree::CellTree(CellMesh mesh) : mesh_(std::move(mesh)), bulges_(mesh_.cells.size()) {
  std::vector<Box> hulls(mesh_.cells.size());
  for (int c = 0; c < count(hulls); ++c) {
    const Cell& cell = mesh_.cells[c];
    hulls[c] = hull(mesh_, cell);
    for (int k = 0; k < count(cell.nodes); ++k)
      bulges_[c] = std::max(bulges_[c], 1.5 * bulge(mesh_, cell, k).norm());
  }
  boxes_ = BoxTree(hulls);
}

CellTree::Hit CellTree::project(int c, const Vec3& point, double reach) const {
  const Cell& cell = mesh_.cells[c];
  const ReferenceCell& reference = cell.reference();
  Vec3 at = reference.center;
  if (reference.is_simplex()) {
    const Vec3& first = mesh_.nodes[cell.nodes[0]];
    Mat3 sides = Mat3::Zero();
    for (int d = 0; d < reference.dimension; ++d)
      sides.col(d) = mesh_.nodes[cell.nodes[reference.corners[d + 1]]] - first;
    at = nearest_in(cell.kind, sides, point - first);
    const Vec3 position = first + sides * at;
    const double distance = (position - point).norm();
    if (distance > reach + bulges_[c] || bulges_[c] < 1e-12 * sides.col(0).norm())
      return {c, at, position, distance};
  }
  // Gauss-Newton steps. They need not settle for a point far off a curved cell.
  Hit best;
  for (int step = 0; step < 10; ++step) {
    const CellPoint here = mesh_.at(cell, at);
    const double distance = (here.position - point).norm();
    const bool settled = !(distance < (1 - 1e-6) * best.distance);
    if (distance < best.distance)
      best = {c, at, here.position, distance};
    const Vec3 next =
        nearest_in(cell.kind, here.tangents, point - here.position + here.tangents * at);
    if (settled || !((next - at).squaredNorm() > 1e-18))
      break;
    at = next;
  }
  return best;
}

CellTree::Hit CellTree::nearest(const Vec3& point, double reach) const {
  if (!mesh_.cells.empty() && mesh_.dimension() == 3)
    if (const std::optional<Hit> inside = holding(point))
      return *inside;
  Hit best;
  double bound = square(reach);
  boxes_.search(
      bound, [&](const Box& box) { return box.squaredExteriorDistance(point); },
      [&](int cell) {
        if (const Hit hit = project(cell, point, std::sqrt(bound)); square(hit.distance) < bound) {
          best = hit;
          bound = square(hit.distance);
        }
      });
  return best;
}

std::optional<CellTree::Hit> CellTree::holding(const Vec3& point) const {
  if (!bounds().contains(point))
    return std::nullopt;
  std::optional<Hit> found;
  double bound = 1;
  const auto visit = [&](int c) {
    const Cell& cell = mesh_.cells[c];
    Vec3 at = cell.reference().center;
    for (int step = 0; step < 12 && excess(cell.kind, at) < 1; ++step) {
      const CellPoint here = mesh_.at(cell, at);
      const Vec3 change = along(here.tangents, 3, point - here.position);
      at += change;
      if (change.squaredNorm() > 1e-16)
        continue;
      if (excess(cell.kind, at) < 1e-9) {
        found = {last_ = c, at, point, 0};
        bound = 0;
      }
      return;
    }
  };
  visit(last_);
  if (!found)
    boxes_.search(
        bound, [&](const Box& box) { return box.contains(point) ? 0.0 : 1.0; }, visit);
  return found;
}

} // namespace lenz::geometry
