#include "lenz/mesh/shared_tree.h"

#include "lenz/geometry/cell_records.h"

namespace lenz::mesh {
namespace {

using geometry::CellRecord;
using Hit = geometry::CellTree::Hit;

struct Question {
  Vec3 point;
  double reach;
  int index;
};

/// Asks ranks for their nearest cells, and keeps the best answers.
class Search {
public:
  Search(const geometry::CellTree& tree, const Communicator& comm, int n_points)
      : hits(n_points), tree_(tree), comm_(comm) {}

  void ask(const std::vector<std::vector<Question>>& questions) {
    const auto empty = [](const std::vector<Question>& list) { return list.empty(); };
    if (!comm_.any(!std::all_of(questions.begin(), questions.end(), empty)))
      return;
    std::vector<std::vector<Hit>> answers;
    std::vector<std::vector<CellRecord>> cells;
    for (const std::vector<Question>& list : comm_.deliver(questions))
      answer(list, answers.emplace_back(), cells.emplace_back());
    answers = comm_.deliver(std::move(answers));
    cells = comm_.deliver(std::move(cells));
    for (int rank = 0; rank < comm_.size(); ++rank) {
      const int first = n_cells_;
      for (int k = 0; k < count(answers[rank]); ++k) {
        Hit hit = answers[rank][k];
        if (hit.cell < 0)
          continue;
        hit.cell += first;
        n_cells_ = std::max(n_cells_, hit.cell + 1);
        if (Hit& best = hits[questions[rank][k].index]; hit.distance < best.distance)
          best = hit;
      }
      records.insert(records.end(), cells[rank].begin(), cells[rank].end());
    }
  }

  std::vector<Hit> hits;
  std::vector<CellRecord> records;

private:
  /// The hits count their cells among those that are sent.
  void answer(const std::vector<Question>& questions, std::vector<Hit>& answers,
              std::vector<CellRecord>& cells) const {
    std::unordered_map<int, int> sent;
    for (const Question& question : questions) {
      Hit& hit = answers.emplace_back(tree_.nearest(question.point, question.reach));
      if (hit.cell < 0)
        continue;
      const auto [entry, is_new] = sent.try_emplace(hit.cell, count(sent));
      if (is_new)
        pack(tree_.mesh(), hit.cell, cells);
      hit.cell = entry->second;
    }
  }

  const geometry::CellTree& tree_;
  const Communicator& comm_;
  int n_cells_ = 0;
};

} // namespace

SharedTree::SharedTree(geometry::CellMesh own, const Communicator& comm)
    : comm_(comm), tree_(std::move(own)), boxes_(comm.gather(std::vector{tree_.bounds()})) {
  for (const Eigen::AlignedBox3d& box : boxes_)
    bounds_.extend(box);
}

// The rank with the nearest box is asked first, and then those that may still beat its answer.
SharedTree::Found SharedTree::nearest(const Points& points, double reach) const {
  Search search(tree_, comm_, count(points));
  std::vector<int> first_asked(points.size(), comm_.rank());
  std::vector<std::vector<Question>> questions(comm_.size());
  for (int p = 0; p < count(points); ++p) {
    double least = boxes_[comm_.rank()].exteriorDistance(points[p]);
    for (int rank = 0; rank < comm_.size() && least > 0; ++rank)
      if (const double gap = boxes_[rank].exteriorDistance(points[p]); gap < least) {
        least = gap;
        first_asked[p] = rank;
      }
    if (least < reach)
      questions[first_asked[p]].push_back({points[p], reach, p});
  }
  search.ask(questions);

  questions.assign(comm_.size(), {});
  for (int p = 0; p < count(points); ++p) {
    const double bound = std::min(reach, search.hits[p].distance);
    for (int rank = 0; rank < comm_.size() && bound > 0; ++rank)
      if (rank != first_asked[p] && boxes_[rank].exteriorDistance(points[p]) < bound)
        questions[rank].push_back({points[p], bound, p});
  }
  search.ask(questions);
  return {unpack(search.records), std::move(search.hits)};
}

} // namespace lenz::mesh
