// A body of polarisation P feels ∫ ∇(P · B) dV / μ0 in the field B of all other bodies. For the
// uniform remanence that is an integral over the surface, which also gives the opposite force on
// the body that the field comes from.

#include "lenz/magnetics/static_forces.h"

#include "lenz/core/quadrature.h"
#include "lenz/geometry/clearance.h"
#include "lenz/geometry/mesh_shape.h"
#include "lenz/geometry/refinement.h"
#include "lenz/magnetics/closed_form.h"

namespace lenz::magnetics {
namespace {

using geometry::Block;

/// Points on a block's surface, each with its outward normal times its area.
class SurfaceRule {
public:
  /// Patches shrink towards the edges of the neighbours. The surface is taken a little inside, off
  /// the faces of whatever touches the block.
  SurfaceRule(const Block& block, const std::vector<Block>& neighbours)
      : block_(block), neighbours_(neighbours), finest_(std::cbrt(block.volume()) / 8) {
    const double depth = block.lengths().minCoeff() / 1000;
    if (block.mesh)
      add_skin(depth);
    else
      add_faces(depth);
    for (Vec3& area : areas)
      area *= block.volume() / block_.volume();
  }

  Points points;
  Points areas;

private:
  void add_skin(double depth) {
    const geometry::CellMesh skin =
        geometry::bisected(geometry::placed(block_, block_.mesh->skin().mesh()),
                           [&](const Vec3& middle, int /*origin*/) {
                             double size = std::numeric_limits<double>::infinity();
                             for (const Block& other : neighbours_)
                               size = std::min(size, other.edge_distance(middle));
                             return std::max(size, finest_);
                           });
    for (const geometry::Cell& cell : skin.cells)
      for (int q = 0; q < count(cell.reference().points); ++q) {
        const geometry::CellPoint at = skin.at(cell, cell.reference().points[q]);
        points.emplace_back(at.position - depth * at.area().normalized());
        areas.emplace_back(cell.reference().weights[q] * at.area());
      }
  }

  void add_faces(double depth) {
    const bool solid_core = block_.closed() && block_.box.min()[0] == 0;
    const Vec3 inset = depth * Vec3(1, block_.closed() ? 0 : 1, 1);
    geometry::Box& box = block_.box;
    box = {box.min() + inset, box.max() - inset};
    if (solid_core)
      box.min()[0] = 0;
    for (int d = 0; d < 3; ++d)
      for (const double side : {-1, 1}) {
        geometry::Box face = box;
        face.min()[d] = face.max()[d] = side < 0 ? box.min()[d] : box.max()[d];
        if (!(block_.closed() && d == 1) && block_.chart.metric(face.max())[1] > 0)
          add(face, d, side);
      }
  }

  void add(const geometry::Box& patch, int normal, double side) {
    const Vec3 sides = patch.sizes().cwiseProduct(block_.chart.metric(patch.max()));
    const Vec3 middle = block_.chart.position(patch.center());
    int longest = 0;
    const double size = sides.maxCoeff(&longest);
    const bool bent = block_.chart.cylindrical && patch.sizes()[1] > 0.51 * pi;
    const auto near = [&](const Block& other) { return other.edge_distance(middle) < size; };
    if (bent || (size > finest_ && std::any_of(neighbours_.begin(), neighbours_.end(), near))) {
      for (const geometry::Box& half : geometry::halves(patch, bent ? 1 : longest))
        add(half, normal, side);
      return;
    }
    static const Quadrature rule = gauss_rule(3);
    const int a = (normal + 1) % 3;
    const int b = (normal + 2) % 3;
    for (int k = 0; k < 9; ++k) {
      Vec3 at = patch.min();
      at[a] += rule.points[k % 3] * patch.sizes()[a];
      at[b] += rule.points[k / 3] * patch.sizes()[b];
      const Vec3 lengths = patch.sizes().cwiseProduct(block_.chart.metric(at));
      points.push_back(block_.chart.position(at));
      areas.emplace_back(side * rule.weights[k % 3] * rule.weights[k / 3] * lengths[a] *
                         lengths[b] * block_.chart.directions(at).col(normal));
    }
  }

  Block block_;
  const std::vector<Block>& neighbours_;
  double finest_;
};

/// Adds this rank's share of the forces that a magnet's remanence takes part in, with a column for
/// each body.
void add_remanence_forces(const SourceField& field, int m, const Team& team, Matrix& forces) {
  const std::vector<model::Magnet>& magnets = field.sources().magnets;
  const model::Magnet& magnet = magnets[m];
  std::vector<Block> neighbours = field.features();
  neighbours.erase(neighbours.begin() + m);
  const SurfaceRule rule(magnet.block, neighbours);
  const Range share = team.share(count(rule.points));
  const Points points(rule.points.begin() + share.begin, rule.points.begin() + share.end);
  const auto force_in = [&](const Points& B) {
    Vec3 force = Vec3::Zero();
    for (int p = 0; p < count(B); ++p)
      force += magnet.remanence.dot(B[p]) * rule.areas[share.begin + p] / mu0;
    return force;
  };

  Points B = field.of_coils(Quantity::flux_density, points);
  for (int other = 0; other < count(magnets); ++other)
    if (other != m)
      add_polarised_block(magnets[other].block, magnets[other].remanence, points, B);
  forces.col(m) += force_in(B);
  for (int body = 0; body < forces.cols(); ++body)
    if (body != m && !field.induced().cells(body).empty()) {
      B.assign(points.size(), Vec3::Zero());
      field.induced().add(body, Quantity::flux_density, points, B);
      const Vec3 force = force_in(B);
      forces.col(m) += force;
      forces.col(body) -= force;
    }
}

/// This rank's share of the force on the induced polarisation of some bodies, from the coils and
/// from what is induced elsewhere. A cell's dipole is taken as poles at its quadrature points.
Vec3 force_on_induced(const SourceField& field, const std::vector<int>& bodies, const Team& team) {
  std::vector<const PolarisedCell*> cells;
  for (const int body : bodies)
    for (const PolarisedCell& cell : field.induced().cells(body))
      cells.push_back(&cell);

  Points points;
  std::vector<double> poles;
  const Range share = team.share(count(cells));
  for (int c = share.begin; c < share.end; ++c) {
    const mesh::Tetrahedron::PointVectors at = cells[c]->points();
    const Mat3 spans = at.rightCols<3>().colwise() - at.col(0);
    const Vec3 strengths = spans.inverse() * cells[c]->moments.rowwise().sum();
    for (int q = 0; q < 4; ++q) {
      points.emplace_back(at.col(q));
      poles.push_back(q == 0 ? -strengths.sum() : strengths[q - 1]);
    }
  }
  Points B = field.of_coils(Quantity::flux_density, points);
  for (int body = 0; body < count(field.sources().magnets) + count(field.sources().iron); ++body)
    if (std::find(bodies.begin(), bodies.end(), body) == bodies.end())
      field.induced().add(body, Quantity::flux_density, points, B);
  Vec3 force = Vec3::Zero();
  for (int p = 0; p < count(B); ++p)
    force += poles[p] * B[p];
  return force / mu0;
}

/// The iron pieces that touch, as indices of `Sources::bodies`.
std::vector<std::vector<int>> yokes_of(const model::Sources& sources) {
  const std::vector<geometry::Solid> bodies = sources.bodies();
  std::vector<int> pieces(sources.iron.size());
  std::iota(pieces.begin(), pieces.end(), count(sources.magnets));
  return geometry::groups(
      pieces, [&](int a, int b) { return geometry::touch(bodies[a].block, bodies[b].block); });
}

} // namespace

std::vector<StaticForce> static_forces(const SourceField& field, const Team& team) {
  const model::Sources& sources = field.sources();
  Matrix shares = Matrix::Zero(3, count(sources.magnets) + count(sources.iron));
  for (int m = 0; m < count(sources.magnets); ++m)
    add_remanence_forces(field, m, team, shares);
  const auto total = [&](const std::vector<int>& bodies) -> Vec3 {
    return team.sum(shares(Eigen::all, bodies).rowwise().sum() +
                    force_on_induced(field, bodies, team));
  };

  std::vector<StaticForce> forces;
  forces.reserve(shares.cols());
  for (int m = 0; m < count(sources.magnets); ++m)
    forces.push_back({sources.magnets[m].name, true, total({m})});
  for (const std::vector<int>& yoke : yokes_of(sources)) {
    std::string name;
    for (const int body : yoke)
      name += (name.empty() ? "" : "+") + sources.iron[body - count(sources.magnets)].name;
    forces.push_back({name, false, total(yoke)});
  }
  return forces;
}

} // namespace lenz::magnetics
