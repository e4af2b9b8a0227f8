// Each block is solved by fast diagonalisation. Currents through the links between blocks close the
// jumps of the potential there, as in a direct form of FETI (Farhat and Roux, 1991).

#include "grid_inverse.h"

#include "lenz/core/error.h"

#include <Eigen/Cholesky>

#include <map>

namespace lenz::eddy {
namespace {

using linalg::NodeBox;
using linalg::NodeBoxes;

linalg::FastDiagonalisation diagonalise(const mesh::Lattice& lattice, int block,
                                        double conductivity, const Communicator& comm) {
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

/// The nodes of one block's contacts, which the ranks divide by layers.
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

/// Where this rank's unknowns lie in a lattice: in a box of nodes within each block. One that
/// several blocks have counts in one of them.
struct OwnedNodes {
  std::vector<NodeBox> boxes;
  std::vector<int> places; ///< of each unknown, through all boxes

  OwnedNodes(const mesh::Lattice& lattice, const fem::Mesh& mesh, const fem::Space& space)
      : boxes(lattice.grid().blocks().size()) {
    const Range owned = space.layout().owned;
    std::vector<std::pair<int, mesh::Index3>> nodes(owned.size());
    for (int c = 0; c < mesh.n_owned(); ++c) {
      const auto [block, index] = lattice.grid().cell(mesh.origin(c));
      const linalg::Clique unknowns = space.nodes(c);
      for (int k = 0; k < count(unknowns); ++k)
        if (owned.contains(unknowns[k]))
          nodes[unknowns[k] - owned.begin] = {
              block, lattice.within(block, lattice.nodes_of(index).node(k))};
    }
    for (const auto& [block, node] : nodes)
      boxes[block].extend({node, mesh::Index3::Ones()});
    const std::vector<int> starts = linalg::first_numbers(boxes);
    for (const auto& [block, node] : nodes)
      places.push_back(starts[block] + boxes[block].number(node));
  }
};

class JoinedBlocks {
public:
  JoinedBlocks(const mesh::Lattice& lattice, const std::vector<double>& conductivities,
               OwnedNodes owned, const Communicator& comm)
      : comm_(comm), places_(std::move(owned.places)) {
    const std::vector<mesh::Lattice::Link> links = lattice.links();
    const std::vector<int> starts = linalg::first_numbers(owned.boxes);
    n_nodes_ = starts.back();
    Matrix resistance = Matrix::Zero(count(links), count(links));
    outflow_.resize(count(conductivities), count(links));
    for (int b = 0; b < count(conductivities); ++b) {
      const Patches patches(lattice, links, b, comm_);
      std::vector<NodeBox> both = patches.own;
      both.insert(both.begin(), owned.boxes[b]);
      blocks_.push_back({diagonalise(lattice, b, conductivities[b], comm_),
                         starts[b],
                         {{owned.boxes[b]}, comm_},
                         {patches.own, comm_},
                         {both, comm_},
                         patches.own_jumps});
      const Matrix half =
          blocks_[b].inverse.inverse_term(patches.whole) * patches.whole_jumps.transpose();
      resistance.noalias() += patches.whole_jumps * half;
      outflow_.row(b) = patches.whole_jumps * Vector::Ones(patches.whole_jumps.cols());
    }
    if (links.empty())
      return;
    if (resistance_.compute(comm_.sum(std::move(resistance))).info() != Eigen::Success)
      throw RunError("the solver for the eddy currents failed at the joints.\nLoosen the "
                     "tolerance.");
    per_volt_ = resistance_.solve(outflow_.transpose());
    const Matrix gram = outflow_ * per_volt_;
    const Matrix basis = orthonormal_combinations(gram, gram.diagonal(), 1e-12);
    per_surplus_ = basis * basis.transpose();
  }

  Matrix operator()(const Eigen::Ref<const Matrix>& owned) const {
    Matrix values = Matrix::Zero(n_nodes_, owned.cols());
    values(places_, Eigen::all) = owned;
    const auto [currents, constants] = through_links(values);
    for (int b = 0; b < count(blocks_); ++b) {
      const Block& block = blocks_[b];
      Matrix both(block.both.n_nodes(), values.cols());
      both.topRows(block.cells.n_nodes()) = block.rows_of(values);
      both.bottomRows(block.patches.n_nodes()) = -(block.jumps.transpose() * currents);
      block.inverse.solve(block.both, both, block.cells, block.rows_of(values));
      block.rows_of(values).rowwise() += constants.row(b);
    }
    return values(places_, Eigen::all);
  }

private:
  struct Block {
    linalg::FastDiagonalisation inverse;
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

  /// The currents through the links, and the constant to add to each block's potential.
  std::array<Matrix, 2> through_links(const Matrix& loads) const {
    Matrix jumps = Matrix::Zero(outflow_.cols(), loads.cols());
    if (jumps.rows() == 0)
      return {jumps, Matrix::Zero(count(blocks_), loads.cols())};
    Matrix inflow(count(blocks_), loads.cols());
    for (int b = 0; b < count(blocks_); ++b) {
      const Block& block = blocks_[b];
      Matrix values(block.patches.n_nodes(), loads.cols());
      block.inverse.solve(block.cells, block.rows_of(loads), block.patches, values);
      jumps += block.jumps * values;
      inflow.row(b) = block.rows_of(loads).colwise().sum();
    }
    const Matrix currents = resistance_.solve(comm_.sum(jumps));
    const Matrix constants = per_surplus_ * (comm_.sum(inflow) - outflow_ * currents);
    return {currents + per_volt_ * constants, constants};
  }

  Communicator comm_;
  std::vector<int> places_;
  int n_nodes_ = 0;
  std::vector<Block> blocks_;
  Eigen::LLT<Matrix> resistance_; ///< the jumps that unit currents through the links cause
  Matrix outflow_;                ///< from each block, for those currents
  Matrix per_volt_;               ///< the currents for a unit constant in each block
  Matrix per_surplus_;            ///< the constants that drain what would gather in each block
};

} // namespace

linalg::Solver::Inverse grid_inverse(const mesh::Lattice& lattice,
                                     const std::vector<double>& conductivities,
                                     const fem::Mesh& mesh, const fem::Space& space) {
  return [blocks = std::make_shared<JoinedBlocks>(lattice, conductivities,
                                                  OwnedNodes(lattice, mesh, space), mesh.comm())](
             const Eigen::Ref<const Matrix>& loads) { return (*blocks)(loads); };
}

} // namespace lenz::eddy
