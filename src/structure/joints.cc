// A joint is a film of glue on the face that two parts share, a hundredth of the thinner shell's
// thickness and of its stiffness. Where that face is the edge of a shell and no solid is involved,
// it turns as one fibre: the glue's resistance across it becomes a rotational spring on the middle
// line. Parts that share no grid are tied at the nodes of the finer one instead, since a film would
// lock between cells that do not match.
#include "lenz/core/quadrature.h"
#include "lenz/geometry/clearance.h"
#include "lenz/structure/attachments.h"

#include <fmt/format.h>

namespace lenz::structure {
namespace {

class Joint {
public:
  Joint(const StructureMesh& mesh, int a, int b, geometry::Contact contact)
      : mesh_(mesh), parts_{a, b}, contact_(std::move(contact)) {}

  void add_springs(Attachments& all) const {
    const geometry::Chart& chart = part(0).block.chart;
    const std::array<int, 2> along{(contact_.normal + 1) % 3, (contact_.normal + 2) % 3};
    const Quadrature first = rule(along[0]);
    const Quadrature second = rule(along[1]);
    for (int k = 0; k < count(first.points) * count(second.points); ++k) {
      const auto [i, j] = std::pair(k / count(second.points), k % count(second.points));
      Vec3 at = contact_.face.center();
      at(along) = Eigen::Vector2d(first.points[i], second.points[j]);
      const double area = first.weights[i] * second.weights[j] * chart.metric(at)(along).prod();
      Attachment spring{parts_[part(0).rigid() ? 1 : 0], chart.position(at), area * glue(at)};
      const Vec3 position = spring.position;
      for (int side = 0; side < 2; ++side) {
        Stencil& stencil = side == 0 ? spring.first : spring.second;
        stencil = mesh_.stencil({parts_[side], position});
        if (part(side).solid)
          spring.position = stencil.anchor;
      }
      all.add_spring(spring);
    }
  }

private:
  const model::Part& part(int side) const { return mesh_.structure().parts[parts_[side]]; }

  bool crosses_an_edge(int d) const {
    return d != contact_.normal && !part(0).solid && !part(1).solid &&
           (part(0).shell_normal == d || part(1).shell_normal == d);
  }

  Quadrature rule(int d) const {
    const geometry::Box& face = contact_.face;
    if (crosses_an_edge(d))
      return {Vector::Constant(1, face.center()[d]), Vector::Constant(1, face.sizes()[d])};
    const int meshed = part(0).rigid() || part(0).shell_normal == d ? 1 : 0;
    const mesh::Lines lines =
        mesh::lines_between(mesh_.lines(parts_[meshed], d), face.min()[d], face.max()[d]);
    const Quadrature unit = gauss_rule(3);
    Quadrature composite{Vector(3 * (count(lines) - 1)), Vector(3 * (count(lines) - 1))};
    for (int i = 0; i + 1 < count(lines); ++i) {
      composite.points.segment<3>(3 * i) =
          lines[i] + (lines[i + 1] - lines[i]) * unit.points.array();
      composite.weights.segment<3>(3 * i) = (lines[i + 1] - lines[i]) * unit.weights;
    }
    return composite;
  }

  /// Stiffness per area.
  Mat6 glue(const Vec3& at) const {
    double stiffness = 0;
    for (int side = 0; side < 2; ++side)
      if (!part(side).rigid())
        stiffness = std::max(stiffness, 100 * part(side).material.youngs_modulus /
                                            part(side).block.thickness());
    Mat6 matrix = Mat6::Zero();
    matrix.topLeftCorner<3, 3>().setIdentity();
    for (int d = 0; d < 3; ++d)
      if (crosses_an_edge(d)) {
        const Mat3 lever =
            contact_.face.sizes()[d] * cross_matrix(part(0).block.chart.directions(at).col(d));
        matrix.bottomRightCorner<3, 3>() += lever.transpose() * lever / 12;
      }
    return stiffness * matrix;
  }

  const StructureMesh& mesh_;
  std::array<int, 2> parts_;
  geometry::Contact contact_;
};

/// The tie points of one part that lie on another.
Points points_on(const StructureMesh& mesh, int part, const geometry::Block& other) {
  const model::Part& own = mesh.structure().parts[part];
  const double slack = geometry::contact_slack(own.block, other);
  const geometry::Box bounds = other.bounds();
  Points points;
  if (own.rigid())
    return points;
  for (const Vec3& point : mesh.patches().at(part)->tie_points())
    if (bounds.exteriorDistance(point) < slack && other.signed_distance(point) < slack)
      points.push_back(point);
  return points;
}

void add_ties(const StructureMesh& mesh, int a, int b, Attachments& all) {
  const std::vector<model::Part>& parts = mesh.structure().parts;
  Points points = points_on(mesh, a, parts[b].block);
  if (Points others = points_on(mesh, b, parts[a].block); others.size() > points.size()) {
    points = std::move(others);
    std::swap(a, b);
  }
  if (count(points) < 3 && model::bonded(parts[a], parts[b]))
    throw InputError(parts[a].where,
                     fmt::format("parts \"{}\" and \"{}\" meet at fewer than three nodes, too few "
                                 "for a joint.\nGive them a face in common, or a finer mesh there.",
                                 parts[a].name, parts[b].name));
  Mat6 glue = Mat6::Zero();
  glue.diagonal().head<3>().setConstant(1e-3 * holding_stiffness(parts[a]));
  for (const Vec3& point : points) {
    Attachment tie{a, point, glue, mesh.stencil({a, point}), mesh.stencil({b, point})};
    if (parts[b].solid)
      tie.position = tie.second.anchor;
    all.add_tie(tie);
  }
}

} // namespace

void add_joints(const StructureMesh& mesh, Attachments& all) {
  const std::vector<model::Part>& parts = mesh.structure().parts;
  for (int a = 0; a < count(parts); ++a)
    for (int b = a + 1; b < count(parts); ++b) {
      if (parts[a].assembly != parts[b].assembly || (parts[a].rigid() && parts[b].rigid()))
        continue;
      if (parts[a].beam || parts[b].beam || !geometry::aligned(parts[a].block, parts[b].block)) {
        if (parts[a].name != parts[b].name)
          add_ties(mesh, a, b, all);
      } else if (const auto contact = geometry::contact(parts[a].block, parts[b].block)) {
        Joint(mesh, a, b, *contact).add_springs(all);
      }
    }
}

} // namespace lenz::structure
