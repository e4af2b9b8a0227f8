#include "simulation.h"

#include "lenz/machining/boring.h"

namespace lenz::analysis {
namespace {

/// The shapes at some places all over the parts: a column for each coordinate. Collective.
Matrix shapes_all_over(const model::Structure& structure, const dynamics::ModalBasis& basis) {
  std::vector<model::PartPoint> points;
  for (int p = 0; p < count(structure.parts); ++p) {
    const geometry::Block& block = structure.parts[p].block;
    for (int k = 1; k <= basis.size() + 10; ++k) {
      // Roberts's low-discrepancy sequence R₃: the steps are 1/φ, 1/φ² and 1/φ³, where φ⁴ = φ + 1.
      const Eigen::Array3d way = k * Eigen::Array3d(0.8191725, 0.6710436, 0.5497005);
      const Vec3 at = block.box.min().array() + (way - way.floor()) * block.box.sizes().array();
      points.push_back({p, block.closest_point(block.chart.position(at))});
    }
  }
  return basis.displacements(points);
}

} // namespace

Simulation::Simulation(const model::Case& model, const dynamics::ModalBasis& basis,
                       machining::Schedule schedule, const Communicator& comm)
    : tool_(model.tool.value()), cut_(model.cut.value()), schedule_(std::move(schedule)),
      all_over_(shapes_all_over(model.structure, basis)) {
  const auto of = [&](model::Body body) {
    return machining::body_shapes(basis, model.structure, body, cut_.path, comm);
  };
  if (!cut_.boring) {
    contact_.emplace(basis, model.structure, tool_, cut_, comm);
    return;
  }
  edge_ = of(model::Body::tool).transpose();
  edge_ -= of(model::Body::workpiece).transpose();
}

machining::MillingRecord Simulation::run(dynamics::System system, Checkpoints& checkpoints,
                                         int variant, Progress& progress) const {
  Simulation own = *this;
  std::optional<Archive> kept = checkpoints.load(variant);
  const bool resumed = kept.has_value();
  if (kept)
    own.keep(Keeper::restoring(*kept), system);
  const machining::Resumption resumption{[&](const KeptState& state) {
                                           if (kept)
                                             state(Keeper::restoring(*kept));
                                           kept.reset();
                                         },
                                         [&](const KeptState& state, bool last) {
                                           const auto with_inputs = [&](const Keeper& keep) {
                                             own.keep(keep, system);
                                             state(keep);
                                           };
                                           checkpoints.offer(variant, with_inputs, last);
                                         }};
  machining::MillingRecord record =
      own.contact_ ? machining::simulate_milling(system, *own.contact_, tool_, cut_, own.schedule_,
                                                 resumption, progress)
                   : machining::simulate_boring(system, own.edge_, tool_, cut_, own.schedule_,
                                                resumption, progress);
  if (resumed)
    convert_frames(own.all_over_, record.frames);
  return record;
}

void Simulation::keep(const Keeper& keep, dynamics::System& system) {
  system.keep(keep.within("system"));
  keep("steps_per_revolution", schedule_.steps_per_revolution);
  keep("watched", schedule_.watched);
  keep("shapes_all_over", all_over_);
  keep("edge_shapes", edge_);
  if (contact_)
    contact_->keep(keep);
}

void Simulation::convert_frames(const Matrix& shapes, Matrix& frames) const {
  const Matrix gram = all_over_.transpose() * all_over_;
  const Matrix basis = orthonormal_combinations(gram, 1e-12 * gram.trace());
  const Matrix q =
      basis * (all_over_ * basis).transpose() * shapes * frames.bottomRows(shapes.cols());
  frames.conservativeResize(machining::MillingRecord::frame_header + q.rows(), Eigen::NoChange);
  frames.bottomRows(q.rows()) = q;
}

} // namespace lenz::analysis
