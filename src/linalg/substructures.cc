#include "substructures.h"

#include "mumps.h"

#include <optional>

namespace lenz::linalg {
namespace {

/// A rank's own rows, and after them the rows of lower ranks that are coupled to those. A row is on
/// a border if it is coupled to one of a higher rank.
struct Substructure {
  Triangle triangle;
  Layout borders;           ///< the border rows of all ranks
  std::vector<int> outer;   ///< the border rows here
  std::vector<int> numbers; ///< theirs in `borders`, ascending

  explicit Substructure(const SymmetricMatrix& matrix) {
    const Layout rows = matrix.layout().rows();
    const Communicator& comm = rows.comm;
    const std::vector<int> ends = comm.gather(std::vector{rows.owned.end});
    const int first = rows.owned.begin;
    std::vector<int> own_border;
    std::vector<std::vector<Entry>> sent(comm.size());
    for_each_upper_entry(matrix, [&](const Entry& entry) {
      if (entry.column < rows.owned.end)
        return triangle.add({entry.row - first, entry.column - first, entry.value});
      if (own_border.empty() || own_border.back() != entry.row - first)
        own_border.push_back(entry.row - first);
      sent[std::upper_bound(ends.begin(), ends.end(), entry.column) - ends.begin()].push_back(
          {count(own_border) - 1, entry.column, entry.value});
    });
    borders = consecutive_layout(comm, count(own_border));
    for (std::vector<Entry>& entries : sent)
      for (Entry& entry : entries)
        entry.row += borders.owned.begin;

    triangle.size = rows.owned.size();
    triangle.block = matrix.layout().block;
    for (const std::vector<Entry>& entries : comm.deliver(std::move(sent)))
      for (const Entry& entry : entries) {
        if (numbers.empty() || numbers.back() != entry.row) {
          numbers.push_back(entry.row);
          outer.push_back(triangle.size++);
        }
        triangle.add({triangle.size - 1, entry.column - first, entry.value});
      }
    for (int k = 0; k < count(own_border); ++k) {
      numbers.push_back(borders.owned.begin + k);
      outer.push_back(own_border[k]);
    }
  }

  bool mostly_inner() const {
    return count(outer) < triangle.size &&
           square(count(outer)) <= 4.0 * static_cast<double>(triangle.values.size());
  }

  /// This rank's share of the borders' matrix, from its Schur complement.
  Triangle on_borders(const Matrix& schur) const {
    Triangle share{borders.n_nodes};
    for (int j = 0; j < count(numbers); ++j)
      for (int i = 0; i <= j; ++i)
        share.add({numbers[i], numbers[j], schur(i, j)});
    return share;
  }
};

} // namespace

Solver::Method by_substructures(const SymmetricMatrix& matrix, const std::string& purpose) {
  const Communicator comm = matrix.layout().comm;
  Substructure own(matrix);
  if (comm.any(!own.mostly_inner()))
    return {};
  const int size = own.triangle.size;
  std::optional<Mumps> inner;
  Matrix schur;
  comm.agree([&] { inner.emplace(std::move(own.triangle), own.outer, schur, purpose); });
  std::optional<Mumps> outer;
  const int n_outer = own.borders.n_nodes;
  if (n_outer > 0)
    outer.emplace(own.on_borders(schur), comm, purpose);
  const Exchange to_first_rank({comm, {comm.rank() == 0 ? 0 : n_outer, n_outer}, n_outer},
                               own.numbers);

  return [=](const Matrix& loads) mutable {
    Matrix values = Matrix::Zero(size, loads.cols());
    values.topRows(loads.rows()) = loads;
    Matrix on_border;
    comm.agree([&] { on_border = inner.value().condense(values); });
    if (outer) {
      Matrix on_all_borders = to_first_rank.accumulate(on_border);
      outer->solve(on_all_borders);
      on_border = to_first_rank.fetch(on_all_borders);
    }
    comm.agree([&] { inner.value().expand(std::move(on_border), values); });
    values.conservativeResize(loads.rows(), Eigen::NoChange);
    return values;
  };
}

} // namespace lenz::linalg
