#include "polarised_bodies.h"

namespace lenz::magnetics {
namespace {

void sort_by_body(std::vector<PolarisedCell>& cells) {
  std::stable_sort(cells.begin(), cells.end(),
                   [](auto& a, auto& b) { return a.region < b.region; });
}

/// Gives each rank whole bodies.
std::vector<PolarisedCell> dealt_by_body(const std::vector<PolarisedCell>& own,
                                         const Communicator& comm) {
  std::vector<std::vector<PolarisedCell>> lists(comm.size());
  for (const PolarisedCell& cell : own)
    lists[cell.region % comm.size()].push_back(cell);
  std::vector<PolarisedCell> cells;
  for (const std::vector<PolarisedCell>& list : comm.deliver(std::move(lists)))
    cells.insert(cells.end(), list.begin(), list.end());
  sort_by_body(cells);
  return cells;
}

} // namespace

PolarisedBodies::PolarisedBodies(int n_bodies, std::vector<PolarisedCell> own,
                                 const Magnetisation::Holding& holding, const Communicator& comm)
    : faint_(holding.faint), held_(n_bodies, holding.n_cells) {
  if (comm.size() > 1 && comm.sum(count(own)) > holding.n_cells) {
    own = dealt_by_body(own, comm);
    window_ = Window::open(own.data(), sizeof(PolarisedCell) * own.size(), comm);
  }
  if (!window_) {
    own = comm.gather(own);
    sort_by_body(own);
    held_ = {n_bodies, count(own)};
  }
  std::vector<Outline> outlines;
  for (Range cells; cells.end < count(own); cells.begin = cells.end) {
    const int index = own[cells.begin].region;
    while (cells.end < count(own) && own[cells.end].region == index)
      ++cells.end;
    const auto made = held_.get(index, cells.size(), [&] {
      return made_of({own.begin() + cells.begin, own.begin() + cells.end});
    });
    outlines.push_back({index, comm.rank(), cells, made->charges.whole(), made->dipoles.whole()});
  }
  for (const Outline& outline : window_ ? comm.gather(outlines) : outlines)
    outlines_.emplace(outline.body, outline);
}

PolarisedBodies::Body PolarisedBodies::made_of(std::vector<PolarisedCell> cells) const {
  return {Charges(cells, faint_), Dipoles(std::move(cells))};
}

std::shared_ptr<const PolarisedBodies::Body> PolarisedBodies::body(int index) const {
  const Outline& outline = outlines_.at(index);
  return held_.get(index, outline.cells.size(), [&] {
    std::vector<PolarisedCell> cells(outline.cells.size());
    window_.value().read(outline.rank, outline.cells, cells.data());
    return made_of(std::move(cells));
  });
}

} // namespace lenz::magnetics
