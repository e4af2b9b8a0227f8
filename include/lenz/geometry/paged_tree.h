#pragma once

#include "lenz/core/recent.h"
#include "lenz/core/window.h"
#include "lenz/geometry/cell_records.h"
#include "lenz/geometry/cell_tree.h"

namespace lenz::geometry {

struct Paging {
  int page_size = 128; ///< in cells
  int n_held = 256;    ///< pages, beside a rank's share
};

/// Finds places on triangles or lines of which each rank has a share. A rank answers for any point
/// by itself: it reads the pages of cells that it needs from their owners, and holds the latest.
/// A mesh that would fit into those is a single page on every rank. So is any mesh where MPI has no
/// one-sided access.
class PagedTree {
public:
  using Page = std::shared_ptr<const CellTree>;
  struct Hit : CellTree::Hit {
    Page page;

    /// A point of the same cell.
    CellPoint at(const Vec3& other) const { return page->mesh().at(page->cell(*this), other); }
    Vec3 normal() const { return at(coordinates).area().normalized(); }
  };

  /// From a compact share, with named nodes. Collective.
  PagedTree(CellMesh own, const Communicator& comm, Paging paging = {});

  int n_pages() const { return window_ ? count(addresses_) : 1; }
  Page page(int index) const;
  /// Each cell is in the share of one rank.
  CellMesh share() const;
  /// The same cells in the same order, however they are shared.
  CellMesh whole() const;
  /// The sum of a function that adds up over cells. Collective.
  Matrix total(const std::function<Matrix(const CellMesh&)>& of_cells) const;

  /// As `BoxTree::search`. `visit` gets the index of a page, that page, and the index of a cell.
  template <typename Gap, typename Visit>
  void search(const double& bound, const Gap& gap, const Visit& visit) const {
    directory_.search(bound, gap, [&](int index) {
      const Page cells = page(index);
      cells->boxes().search(bound, gap, [&](int cell) { visit(index, cells, cell); });
    });
  }

  /// Of cells that are as near but for rounding, the one of the lowest name.
  Hit nearest(const Vec3& point) const;
  /// Whether a point lies within, or on, any closed surface of triangles that face outwards.
  bool encloses(const Vec3& point) const;
  /// How far a ray goes until it leaves through such a surface; infinite if it never does.
  double exit_along(const Vec3& start, const Vec3& direction) const;

private:
  /// Where the records of a page are.
  struct Address {
    int rank;
    Range records;
  };

  /// Whether the pages could be laid open.
  bool lay_open(CellMesh& own, Paging paging);
  std::vector<CellRecord> records_at(const Address& address) const;
  /// Of one rank, or of all.
  CellMesh read_pages(std::optional<int> rank) const;

  Communicator comm_;
  std::optional<Window> window_;
  Page single_; ///< if there is no window
  std::vector<Address> addresses_;
  BoxTree directory_;
  mutable Recent<CellTree> held_{0, 0};
};

} // namespace lenz::geometry
