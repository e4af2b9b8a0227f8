#include "lenz/mesh/numbering.h"

#include <utility>

namespace lenz::mesh {
namespace {

/// Takes an item for each of this rank's distinct names to its keeper, and an answer back.
class Post {
public:
  Post(const std::vector<Name>& names, const Team& team)
      : team_(team), distinct_(linalg::distinct(names)) {
    places_.reserve(names.size());
    for (const Name name : names)
      places_.push_back(linalg::position_in(distinct_, name));
    arrived_ = send(distinct_);
  }

  int n_distinct() const { return count(distinct_); }
  /// The position of each name among the distinct ones.
  const std::vector<int>& places() const { return places_; }
  /// The names that this rank keeps, as they come from one rank after the other.
  const std::vector<Name>& arrived() const { return arrived_; }

  template <typename Item>
  std::vector<Item> send(const std::vector<Item>& items) {
    std::vector<std::vector<Item>> lists(team_.size());
    for (int k = 0; k < n_distinct(); ++k)
      lists[keeper(k)].push_back(items[k]);
    std::vector<Item> all;
    starts_ = {0};
    for (const std::vector<Item>& list : team_.deliver(lists)) {
      all.insert(all.end(), list.begin(), list.end());
      starts_.push_back(count(all));
    }
    return all;
  }

  /// Returns the answers for the distinct names. `answer` gets each name that has arrived.
  template <typename Answer>
  auto reply(const Answer& answer) const {
    using Item = decltype(answer(Name()));
    std::vector<std::vector<Item>> lists(team_.size());
    for (int rank = 0; rank < team_.size(); ++rank)
      for (int k = starts_[rank]; k < starts_[rank + 1]; ++k)
        lists[rank].push_back(answer(arrived_[k]));
    lists = team_.deliver(lists);
    std::vector<int> next(team_.size(), 0);
    std::vector<Item> answers(n_distinct());
    for (int k = 0; k < n_distinct(); ++k)
      answers[k] = lists[keeper(k)][next[keeper(k)]++];
    return answers;
  }

  /// The same for all names, in their order.
  template <typename Answer>
  auto reply_to_each(const Answer& answer) const {
    const auto answers = reply(answer);
    std::remove_const_t<decltype(answers)> all(places_.size());
    std::transform(places_.begin(), places_.end(), all.begin(), [&](int k) { return answers[k]; });
    return all;
  }

private:
  int keeper(int k) const { return static_cast<int>(distinct_[k] % team_.size()); }

  Team team_;
  std::vector<Name> distinct_;
  std::vector<int> places_;
  std::vector<Name> arrived_;
  std::vector<int> starts_;
};

} // namespace

Numbering::Numbering(const std::vector<Name>& names, const Team& team) : layout_{team} {
  Post post(names, team);
  kept_ = linalg::distinct(post.arrived());
  std::vector<int> unclaimed(kept_.size(), 1);
  const std::vector<int> owned = post.reply(
      [&](Name name) { return std::exchange(unclaimed[linalg::position_in(kept_, name)], 0); });
  layout_ = linalg::consecutive_layout(team, std::accumulate(owned.begin(), owned.end(), 0));

  std::vector<int> own(post.n_distinct(), -1);
  int next = layout_.owned.begin;
  for (const int k : post.places())
    if (owned[k] != 0 && own[k] < 0)
      own[k] = next++;
  kept_numbers_.resize(kept_.size());
  const std::vector<int> given = post.send(own);
  for (int k = 0; k < count(given); ++k)
    if (given[k] >= 0)
      kept_numbers_[linalg::position_in(kept_, post.arrived()[k])] = given[k];
  numbers_ = post.reply_to_each(
      [&](Name name) { return kept_numbers_[linalg::position_in(kept_, name)]; });
}

std::vector<int> Numbering::look_up(const std::vector<Name>& names) const {
  return Post(names, layout_.team).reply_to_each([&](Name name) {
    return kept_numbers_[linalg::position_in(kept_, name)];
  });
}

Points sum_by_name(const std::vector<Name>& names, const Points& vectors, const Team& team) {
  Post post(names, team);
  Points own(post.n_distinct(), Vec3::Zero());
  for (int k = 0; k < count(names); ++k)
    own[post.places()[k]] += vectors[k];
  const std::vector<Name> kept = linalg::distinct(post.arrived());
  Points sums(kept.size(), Vec3::Zero());
  const Points terms = post.send(own);
  for (int k = 0; k < count(terms); ++k)
    sums[linalg::position_in(kept, post.arrived()[k])] += terms[k];
  return post.reply_to_each(
      [&](Name name) -> Vec3 { return sums[linalg::position_in(kept, name)]; });
}

} // namespace lenz::mesh
