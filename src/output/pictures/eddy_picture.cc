#include "lenz/output/vtk.h"
#include "output/writers.h"

#include <fmt/format.h>

#include <numeric>

namespace lenz::output {
namespace {

/// Carries fields from each cell's quadrature points to its nodes.
class Resampler {
public:
  /// Adds the cells to a piece.
  Resampler(const eddy::ConductorSet& conductors, Piece& piece) : conductors_(conductors) {
    for (const eddy::Conductor& conductor : conductors.conductors()) {
      const Index n = conductor.mesh().to_nodes().cols();
      for (int c = 0; c < count(conductor.cells()); ++c, n_nodes_ += n)
        if (conductor.kind() == geometry::CellKind::hexahedron) {
          piece.add_lattice(n_nodes_, Eigen::Array3i::Constant(2));
        } else {
          auto& nodes = piece.curved_tetrahedra.emplace_back();
          std::iota(nodes.begin(), nodes.end(), n_nodes_);
        }
    }
  }

  Eigen::Matrix3Xd operator()(const Vector& field) const {
    const auto values = field.reshaped(3, field.size() / 3);
    Eigen::Matrix3Xd result(3, n_nodes_);
    Index point = 0;
    Index node = 0;
    for (const eddy::Conductor& conductor : conductors_.conductors()) {
      const Matrix weights = conductor.mesh().to_nodes();
      for (int c = 0; c < count(conductor.cells()); ++c) {
        result.middleCols(node, weights.cols()) =
            values.middleCols(point, weights.rows()).lazyProduct(weights);
        point += weights.rows();
        node += weights.cols();
      }
    }
    return result;
  }

  Eigen::Matrix3Xd operator()(const Points& field) const { return (*this)(flattened(field)); }

private:
  const eddy::ConductorSet& conductors_;
  int n_nodes_ = 0;
};

} // namespace

void write_eddy_picture(const ResultFolder& folder, const analysis::Damping& damping,
                        const std::optional<analysis::Induced>& induced,
                        const model::OutputRequest& request) {
  const eddy::EddyCurrents& eddy = damping.eddy;
  Piece piece;
  const Resampler resample(*eddy.conductors, piece);
  const Eigen::Matrix3Xd positions = resample(eddy.conductors->positions());
  piece.points.assign(positions.colwise().begin(), positions.colwise().end());
  const Eigen::Matrix3Xd B = resample(eddy.flux_density);
  const Matrix conductivity = resample(eddy.conductors->conductivity()).row(0);
  piece.arrays = {{"B", B}, {"conductivity", conductivity}};

  const auto add_phasor = [&](const std::string& stem, double frequency, const Matrix& parts) {
    const Eigen::Array3Xcd phasor = resample(Vector(parts.col(0))).array() +
                                    Complex(0, 1) * resample(Vector(parts.col(1))).array();
    const std::string name = fmt::format("{}_{:g}Hz", stem, frequency);
    piece.arrays.emplace_back("J_amplitude_" + name, phasor.abs().matrix());
    piece.arrays.emplace_back("J_phase_" + name, phasor.arg().matrix());
  };
  if (induced)
    for (const analysis::Harmonic& harmonic : induced->harmonics)
      add_phasor("induced", harmonic.omega / (2 * pi), harmonic.currents);
  for (int k = 0; k < std::min(request.coordinates, count(damping.names)); ++k) {
    const Eigen::Matrix3Xd J = resample(Vector(eddy.currents.col(damping.motions[k])));
    Eigen::Matrix3Xd force(3, J.cols());
    for (Index p = 0; p < J.cols(); ++p)
      force.col(p) = J.col(p).cross(B.col(p));
    piece.arrays.emplace_back("J_" + damping.names[k], J);
    piece.arrays.emplace_back("lorentz_force_" + damping.names[k], force);
    piece.arrays.emplace_back("joule_loss_" + damping.names[k],
                              J.colwise().squaredNorm().cwiseQuotient(conductivity));
    for (const double frequency : request.frequencies)
      add_phasor(damping.names[k], frequency,
                 eddy.currents_at(damping.motions[k], 2 * pi * frequency));
  }
  write_pieces(folder, "eddy_currents", piece);
}

} // namespace lenz::output
