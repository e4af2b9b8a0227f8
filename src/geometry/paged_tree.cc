#include "lenz/geometry/paged_tree.h"

#include "rays.h"

namespace lenz::geometry {
namespace {

CellMesh ordered_by_names(const CellMesh& mesh) {
  std::vector<std::pair<Name, int>> keys;
  for (const Cell& cell : mesh.cells)
    keys.emplace_back(mesh.name(cell), count(keys));
  std::sort(keys.begin(), keys.end());
  std::vector<int> order(keys.size());
  std::transform(keys.begin(), keys.end(), order.begin(), [](auto& key) { return key.second; });
  return mesh.only(order);
}

/// Halves a list as `spatial_order` does, so that each page is compact.
void add_pages(Range cells, int page_size, std::vector<Range>& pages) {
  if (cells.size() > page_size) {
    const int middle = cells.begin + cells.size() / 2;
    add_pages({cells.begin, middle}, page_size, pages);
    add_pages({middle, cells.end}, page_size, pages);
  } else if (cells.size() > 0) {
    pages.push_back(cells);
  }
}

} // namespace

PagedTree::PagedTree(CellMesh own, const Communicator& comm, Paging paging) : comm_(comm) {
  const bool large = comm.sum(count(own.cells)) > paging.page_size * paging.n_held;
  if (large && comm.size() > 1 && lay_open(own, paging))
    return;
  own = gathered(own, comm);
  own = ordered_by_names(own);
  single_ = std::make_shared<CellTree>(std::move(own));
  if (!single_->mesh().cells.empty())
    directory_ = BoxTree(std::vector{single_->bounds()});
}

bool PagedTree::lay_open(CellMesh& own, Paging paging) {
  own.sort_in_space();
  std::vector<Range> pages;
  add_pages({0, count(own.cells)}, paging.page_size, pages);
  std::vector<CellRecord> records;
  records.reserve(n_records(own));
  std::vector<Address> addresses;
  std::vector<Box> boxes;
  for (const Range& cells : pages) {
    const int first = count(records);
    Box& box = boxes.emplace_back();
    for (int c = cells.begin; c < cells.end; ++c) {
      pack(own, c, records);
      box.extend(hull(own, own.cells[c]));
    }
    addresses.push_back({comm_.rank(), {first, count(records)}});
  }
  window_ = Window::open(records.data(), sizeof(CellRecord) * records.size(), comm_);
  if (!window_)
    return false;
  addresses_ = comm_.gather(addresses);
  directory_ = BoxTree(comm_.gather(boxes));
  held_ = {n_pages(), paging.n_held};
  return true;
}

PagedTree::Page PagedTree::page(int index) const {
  if (!window_)
    return single_;
  return held_.get(index, 1, [&] { return CellTree(unpack(records_at(addresses_[index]))); });
}

std::vector<CellRecord> PagedTree::records_at(const Address& address) const {
  std::vector<CellRecord> records(address.records.size());
  window_.value().read(address.rank, address.records, records.data());
  return records;
}

CellMesh PagedTree::read_pages(std::optional<int> rank) const {
  std::vector<std::vector<CellRecord>> lists;
  for (const Address& address : addresses_)
    if (!rank || address.rank == *rank)
      lists.push_back(records_at(address));
  return unpack(std::move(lists));
}

CellMesh PagedTree::share() const {
  if (window_)
    return read_pages(comm_.rank());
  const CellMesh& all = single_->mesh();
  return all.only(comm_.local_range(count(all.cells)));
}

CellMesh PagedTree::whole() const {
  return window_ ? ordered_by_names(read_pages({})) : single_->mesh();
}

Matrix PagedTree::total(const std::function<Matrix(const CellMesh&)>& of_cells) const {
  return window_ ? comm_.sum(of_cells(share())) : of_cells(single_->mesh());
}

PagedTree::Hit PagedTree::nearest(const Vec3& point) const {
  Hit best;
  double slack = 0;
  double bound = std::numeric_limits<double>::infinity();
  const auto name = [](const Page& cells, int c) {
    return cells->mesh().name(cells->mesh().cells[c]);
  };
  search(
      bound, [&](const Box& box) { return box.squaredExteriorDistance(point); },
      [&](int /*index*/, const Page& cells, int c) {
        const CellTree::Hit hit = cells->project(c, point, best.distance + slack);
        if (hit.distance < best.distance - slack ||
            (hit.distance < best.distance + slack && name(cells, c) < name(best.page, best.cell))) {
          best = {hit, cells};
          slack = 1e-15 + 1e-13 * (point.norm() + hit.distance);
          bound = square(hit.distance + slack);
        }
      });
  return best;
}

bool PagedTree::encloses(const Vec3& point) const {
  if (!directory_.bounds().contains(point))
    return false;
  // No face of a drawing is likely to run along these.
  static const Mat3 axes = Eigen::Quaterniond(1, 0.31831, 0.41421, 0.27183).normalized().matrix();
  int n_exits = 0;
  search(std::numeric_limits<double>::infinity(), BoxEntry(point, axes.col(2)),
         [&](int /*index*/, const Page& cells, int c) {
           n_exits += ray_crossings(cells->mesh(), cells->mesh().cells[c], point, axes);
         });
  return n_exits > 0;
}

double PagedTree::exit_along(const Vec3& start, const Vec3& direction) const {
  double least = std::numeric_limits<double>::infinity();
  search(least, BoxEntry(start, direction), [&](int /*index*/, const Page& cells, int c) {
    least = std::min(least, ray_exit(cells->mesh(), cells->mesh().cells[c], start, direction));
  });
  return least;
}

} // namespace lenz::geometry
