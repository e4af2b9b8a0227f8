// A body of polarisation P feels ∫ ∇(P · B) dV / μ0 in the field B of all other bodies. For the
// uniform remanence that is an integral over the surface, which also gives the opposite force on
// what is induced in the magnet's neighbours. For all else that is induced, it is a sum over cells.

#include "lenz/magnetics/static_forces.h"

#include "lenz/geometry/clearance.h"
#include "surface_rule.h"

namespace lenz::magnetics {
namespace {

/// Each magnet by itself, then the iron pieces that touch, as indices of `Sources::bodies`.
std::vector<std::vector<int>> units_of(const model::Sources& sources) {
  const std::vector<geometry::Solid> bodies = sources.bodies();
  const int n_magnets = count(sources.magnets);
  std::vector<int> all(bodies.size());
  std::iota(all.begin(), all.end(), 0);
  return geometry::groups(all, [&](int a, int b) {
    return std::min(a, b) >= n_magnets && geometry::touch(bodies[a].block, bodies[b].block);
  });
}

/// This rank's terms of the force on each unit, times μ0.
class Forces {
public:
  Forces(const SourceField& field, const Communicator& comm)
      : field_(field), comm_(comm), magnets_(field.sources().magnets),
        units_(units_of(field.sources())), sums_(Matrix::Zero(3, count(units_))) {
    for (const geometry::Solid& body : field.sources().bodies())
      bounds_.push_back(body.block.bounds());
    unit_of_.resize(bounds_.size());
    std::vector<geometry::Box> unit_bounds(units_.size());
    std::map<int, std::vector<int>> by_size;
    for (int u = 0; u < count(units_); ++u) {
      for (const int body : units_[u]) {
        unit_of_[body] = u;
        unit_bounds[u].extend(bounds_[body]);
      }
      by_size[std::ilogb(unit_bounds[u].diagonal().norm()) / 2].push_back(u);
    }
    neighbours_.resize(magnets_.size());
    for (int m = 0; m < count(magnets_); ++m)
      for (int u = 0; u < count(units_); ++u)
        if (bounds_[m].squaredExteriorDistance(unit_bounds[u]) <
            std::max(bounds_[m].sizes().squaredNorm(), unit_bounds[u].sizes().squaredNorm()))
          neighbours_[m].push_back(u);
    add_on_remanence();
    // A term is never interpolated near points that leave it out, so the large units go apart.
    for (const auto& [size, units] : by_size)
      add_on_induced(units);
  }

  const std::vector<std::vector<int>>& units() const { return units_; }
  const Matrix& sums() const { return sums_; }

private:
  FieldTerm induced(int body) const { return field_.induced().term(body, Quantity::flux_density); }
  bool is_induced(int body) const { return field_.induced().n_cells(body) > 0; }

  /// The owners whose points leave out a magnet's remanence, or what is induced in a unit.
  using LeftOut = std::function<std::vector<int>(int)>;

  Points flux_density(const Points& points, const std::vector<int>& owners,
                      const LeftOut& without_remanence, const LeftOut& without_induced) const {
    if (points.empty())
      return {};
    std::vector<FieldTerm> terms;
    for (int body = 0; body < count(bounds_); ++body) {
      if (body < count(magnets_))
        terms.emplace_back(field_.remanence(body)).left_out = without_remanence(body);
      if (is_induced(body))
        terms.emplace_back(induced(body)).left_out = without_induced(unit_of_[body]);
    }
    Points B = field_.of_coils(Quantity::flux_density, points);
    add_terms(terms, points, B, owners);
    return B;
  }

  void add_on_remanence() {
    const std::vector<geometry::Block> features = field_.features();
    std::vector<geometry::Box> feature_bounds(features.size());
    std::transform(features.begin(), features.end(), feature_bounds.begin(),
                   [](const geometry::Block& block) { return block.bounds(); });
    SurfaceRule all;
    std::vector<int> owners;
    std::vector<std::vector<int>> near_magnets(units_.size());
    for (int m = 0; m < count(magnets_); ++m) {
      std::vector<geometry::Block> near;
      for (int f = 0; f < count(features); ++f)
        if (f != m && bounds_[m].squaredExteriorDistance(feature_bounds[f]) <
                          bounds_[m].sizes().squaredNorm())
          near.push_back(features[f]);
      const SurfaceRule rule = surface_rule(magnets_[m].block, near);
      const Range share = comm_.local_range(count(rule.points));
      const Points points(rule.points.begin() + share.begin, rule.points.begin() + share.end);
      all.points.insert(all.points.end(), points.begin(), points.end());
      all.areas.insert(all.areas.end(), rule.areas.begin() + share.begin,
                       rule.areas.begin() + share.end);
      owners.resize(all.points.size(), m);
      for (const int unit : neighbours_[m]) {
        near_magnets[unit].push_back(m);
        if (unit != m)
          add_between(m, unit, points, rule.areas.data() + share.begin);
      }
    }

    const Points B = flux_density(
        all.points, owners, [](int magnet) { return std::vector{magnet}; },
        [&](int unit) { return near_magnets[unit]; });
    for (int p = 0; p < count(B); ++p)
      sums_.col(owners[p]) += magnets_[owners[p]].remanence.dot(B[p]) * all.areas[p];
  }

  /// Between a magnet's remanence and what is induced in a neighbour.
  void add_between(int m, int unit, const Points& points, const Vec3* areas) {
    Points B(points.size(), Vec3::Zero());
    for (const int body : units_[unit])
      if (is_induced(body))
        induced(body).add(points, B);
    for (int p = 0; p < count(B); ++p) {
      const Vec3 force = magnets_[m].remanence.dot(B[p]) * areas[p];
      sums_.col(m) += force;
      sums_.col(unit) -= force;
    }
  }

  /// A cell's dipole is taken as poles at its quadrature points.
  void add_on_induced(const std::vector<int>& units) {
    Points points;
    std::vector<double> poles;
    std::vector<int> owners;
    int turn = 0;
    for (const int unit : units)
      for (const int body : units_[unit]) {
        for (const PolarisedCell& cell : field_.induced().cells(body)) {
          if (turn++ % comm_.size() != comm_.rank())
            continue;
          const PolarisedCell::PointVectors at = cell.points();
          const Mat3 spans = at.rightCols<3>().colwise() - at.col(0);
          const Vec3 strengths = spans.inverse() * cell.moments.rowwise().sum();
          for (int q = 0; q < 4; ++q) {
            points.emplace_back(at.col(q));
            poles.push_back(q == 0 ? -strengths.sum() : strengths[q - 1]);
          }
        }
        owners.resize(points.size(), unit);
      }

    const Points B = flux_density(
        points, owners, [&](int magnet) { return neighbours_[magnet]; },
        [](int unit) { return std::vector{unit}; });
    for (int p = 0; p < count(B); ++p)
      sums_.col(owners[p]) += poles[p] * B[p];
  }

  const SourceField& field_;
  Communicator comm_;
  const std::vector<model::Magnet>& magnets_;
  std::vector<std::vector<int>> units_;
  std::vector<geometry::Box> bounds_;        ///< of each body
  std::vector<int> unit_of_;                 ///< each body
  std::vector<std::vector<int>> neighbours_; ///< the units near each magnet, with itself
  Matrix sums_;
};

} // namespace

std::vector<StaticForce> static_forces(const SourceField& field, const Communicator& comm) {
  const model::Sources& sources = field.sources();
  const int n_magnets = count(sources.magnets);
  const Forces shares(field, comm);
  const Matrix totals = comm.sum(shares.sums()) / mu0;
  std::vector<StaticForce> forces;
  for (const std::vector<int>& unit : shares.units()) {
    std::string name;
    for (const int body : unit)
      name += (name.empty() ? "" : "+") +
              (body < n_magnets ? sources.magnets[body].name : sources.iron[body - n_magnets].name);
    forces.push_back({name, unit.front() < n_magnets, totals.col(count(forces))});
  }
  return forces;
}

} // namespace lenz::magnetics
