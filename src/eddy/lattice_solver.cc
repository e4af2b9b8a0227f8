// Each block is solved by separation. Currents through the links between blocks close the jumps of
// the potential there, as in a direct form of FETI (Farhat and Roux, 1991).

#include "lattice_solver.h"

#include "lenz/core/error.h"

#include <Eigen/Cholesky>

#include <map>

namespace lenz::eddy {
namespace {

using linalg::NodeBox;
using linalg::NodeBoxes;

linalg::FastDiagonalisation separate(const mesh::Lattice& lattice, int block, double conductivity,
                                     const Communicator& comm) {
  const std::array<mesh::LineMatrix, 3> line = lattice.last_matrices(block);
  const auto entries = [&](int i, int j) -> Vec3 {
    return conductivity * Vec3(line[0].coeff(i, j), line[1].coeff(i, j), line[2].coeff(i, j));
  };
  const auto factorised = [&](const Eigen::ArrayXd& lambda, const Eigen::ArrayXd& kappa) {
    linalg::CellBands bands(lattice.degree(), static_cast<int>(line[0].rows()), entries, lambda,
                            kappa);
    // Earthing one plane fixes the free constant.
    if (lambda.size() > 0 && lambda[0] == 0)
      bands.diagonal(0)[0] *= 2;
    bands.factorise();
    return bands;
  };
  return {{lattice.harmonics(block, 0), lattice.harmonics(block, 1)}, factorised, comm};
}

/// The nodes of one block's contacts, which the ranks share by layers.
struct Patches {
  std::vector<NodeBox> whole;
  std::vector<NodeBox> own;
  /// From the values at the nodes of either to the jumps across all links.
  Eigen::SparseMatrix<double> whole_jumps;
  Eigen::SparseMatrix<double> own_jumps;

  Patches(const mesh::Lattice& lattice, const std::vector<mesh::Lattice::Link>& links, int block,
          const Communicator& comm) {
    std::map<int, int> patch_of;
    for (int c = 0; c < count(lattice.contacts()); ++c)
      if (const auto& [blocks, nodes] = lattice.contacts()[c];
          blocks[0] == block || blocks[1] == block) {
        patch_of[c] = count(whole);
        NodeBox& box = own.emplace_back(whole.emplace_back(lattice.within(block, nodes)));
        const Range layers = comm.local_range(box.size[2]);
        box.first[2] += layers.begin;
        box.size[2] = layers.size();
      }
    const auto jumps = [&](const std::vector<NodeBox>& boxes) {
      const std::vector<int> starts = linalg::first_numbers(boxes);
      std::vector<Eigen::Triplet<double>> entries;
      for (int k = 0; k < count(links); ++k) {
        const auto patch = patch_of.find(links[k].contact);
        const mesh::Index3 node = lattice.within(block, links[k].node);
        if (patch != patch_of.end() && boxes[patch->second].contains(node))
          entries.emplace_back(k, starts[patch->second] + boxes[patch->second].number(node),
                               lattice.contacts()[patch->first].blocks[0] == block ? 1 : -1);
      }
      Eigen::SparseMatrix<double> matrix(count(links), starts.back());
      matrix.setFromTriplets(entries.begin(), entries.end());
      return matrix;
    };
    whole_jumps = jumps(whole);
    own_jumps = jumps(own);
  }
};

class JoinedBlocks {
public:
  JoinedBlocks(const mesh::LagrangeSpace& space, const std::vector<double>& conductivities)
      : comm_(space.layout.comm) {
    const mesh::Lattice& lattice = space.lattice.value();
    const std::vector<mesh::Lattice::Link> links = lattice.links();
    const std::vector<int> starts = linalg::first_numbers(space.boxes);
    Matrix resistance = Matrix::Zero(count(links), count(links));
    outflow_.resize(count(conductivities), count(links));
    for (int b = 0; b < count(conductivities); ++b) {
      const Patches patches(lattice, links, b, comm_);
      std::vector<NodeBox> both = patches.own;
      both.insert(both.begin(), space.boxes[b]);
      blocks_.push_back({separate(lattice, b, conductivities[b], comm_),
                         starts[b],
                         {{space.boxes[b]}, comm_},
                         {patches.own, comm_},
                         {both, comm_},
                         patches.own_jumps});
      const Matrix half =
          blocks_[b].separation.inverse_term(patches.whole) * patches.whole_jumps.transpose();
      resistance.noalias() += patches.whole_jumps * half;
      outflow_.row(b) = patches.whole_jumps * Vector::Ones(patches.whole_jumps.cols());
    }
    if (links.empty())
      return;
    if (resistance_.compute(comm_.sum(std::move(resistance))).info() != Eigen::Success)
      throw RunError("the solver for the eddy currents failed at the joints.\nLoosen the "
                     "tolerance.");
    const Matrix per_volt = resistance_.solve(outflow_.transpose());
    const Matrix gram = outflow_ * per_volt;
    const Matrix basis = orthonormal_combinations(gram, gram.diagonal(), 1e-12);
    per_surplus_ = per_volt * basis * basis.transpose();
  }

  Matrix operator()(const Matrix& loads) const {
    const Matrix currents = link_currents(loads);
    Matrix values(loads.rows(), loads.cols());
    for (const Block& block : blocks_) {
      Matrix both(block.both.n_nodes(), loads.cols());
      both.topRows(block.cells.n_nodes()) = block.rows_of(loads);
      both.bottomRows(block.patches.n_nodes()) = -(block.jumps.transpose() * currents);
      block.separation.solve(block.both, both, block.cells, block.rows_of(values));
    }
    return values;
  }

private:
  struct Block {
    linalg::FastDiagonalisation separation;
    int first_row;
    NodeBoxes cells;
    NodeBoxes patches;
    NodeBoxes both;
    Eigen::SparseMatrix<double> jumps;

    template <typename Values>
    Eigen::Block<Values> rows_of(Values& values) const {
      return values.middleRows(first_row, cells.n_nodes());
    }
  };

  Matrix link_currents(const Matrix& loads) const {
    Matrix jumps = Matrix::Zero(outflow_.cols(), loads.cols());
    if (jumps.rows() == 0)
      return jumps;
    Matrix inflow(count(blocks_), loads.cols());
    for (int b = 0; b < count(blocks_); ++b) {
      const Block& block = blocks_[b];
      Matrix values(block.patches.n_nodes(), loads.cols());
      block.separation.solve(block.cells, block.rows_of(loads), block.patches, values);
      jumps += block.jumps * values;
      inflow.row(b) = block.rows_of(loads).colwise().sum();
    }
    const Matrix currents = resistance_.solve(comm_.sum(jumps));
    return currents + per_surplus_ * (comm_.sum(inflow) - outflow_ * currents);
  }

  Communicator comm_;
  std::vector<Block> blocks_;
  Eigen::LLT<Matrix> resistance_; ///< the jumps that unit currents through the links cause
  Matrix outflow_;                ///< from each block, for those currents
  Matrix per_surplus_;            ///< the currents that drain what would gather in each block
};

} // namespace

linalg::Solver::Method lattice_solver(const mesh::LagrangeSpace& space,
                                      const std::vector<double>& conductivities) {
  return [solver = std::make_shared<JoinedBlocks>(space, conductivities)](const Matrix& loads) {
    return (*solver)(loads);
  };
}

} // namespace lenz::eddy
