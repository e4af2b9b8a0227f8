#pragma once

#include "lenz/geometry/cell_mesh.h"
#include "lenz/linalg/layout.h"

/// What ranks tell each other of things that they know by name. Each name has one rank that keeps
/// what is known of it, so no rank lists them all. All but the first are collective.
namespace lenz::mesh {

using geometry::Name;

inline int keeper_of(Name name, const Communicator& comm) {
  return static_cast<int>(name % comm.size());
}

/// Takes an item for each of this rank's distinct names to its keeper, and an answer back.
class Post {
public:
  Post(const std::vector<Name>& names, const Communicator& comm);

  /// Ascending.
  const std::vector<Name>& distinct() const { return distinct_; }
  int n_distinct() const { return count(distinct_); }
  /// The position of each name among the distinct ones.
  const std::vector<int>& places() const { return places_; }
  /// The names that this rank keeps, as they come from one rank after the other.
  const std::vector<Name>& arrived() const { return arrived_; }

  template <typename Item>
  std::vector<Item> send(const std::vector<Item>& items) {
    std::vector<std::vector<Item>> lists(comm_.size());
    for (int k = 0; k < n_distinct(); ++k)
      lists[keeper(k)].push_back(items[k]);
    std::vector<Item> all;
    starts_ = {0};
    for (const std::vector<Item>& list : comm_.deliver(std::move(lists))) {
      all.insert(all.end(), list.begin(), list.end());
      starts_.push_back(count(all));
    }
    return all;
  }

  /// Returns the answers for the distinct names. `answer` gets each name that has arrived.
  template <typename Answer>
  auto reply(const Answer& answer) const {
    using Item = decltype(answer(Name()));
    std::vector<std::vector<Item>> lists(comm_.size());
    for (int rank = 0; rank < comm_.size(); ++rank)
      for (int k = starts_[rank]; k < starts_[rank + 1]; ++k)
        lists[rank].push_back(answer(arrived_[k]));
    lists = comm_.deliver(std::move(lists));
    std::vector<int> next(comm_.size(), 0);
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
  int keeper(int k) const { return keeper_of(distinct_[k], comm_); }

  Communicator comm_;
  std::vector<Name> distinct_;
  std::vector<int> places_;
  std::vector<Name> arrived_;
  std::vector<int> starts_;
};

/// For each name, all items of that name, combined two at a time in the order of the ranks.
template <typename Item, typename Combine>
std::vector<Item> combined_by_name(const std::vector<Name>& names, const std::vector<Item>& items,
                                   const Combine& combine, const Communicator& comm) {
  const auto fold = [&](const std::vector<Item>& terms, int n, const auto& place_of) {
    std::vector<Item> results(n);
    std::vector<bool> begun(n, false);
    for (int k = 0; k < count(terms); ++k) {
      const int place = place_of(k);
      results[place] = begun[place] ? Item(combine(results[place], terms[k])) : terms[k];
      begun[place] = true;
    }
    return results;
  };
  Post post(names, comm);
  const std::vector<Name> kept = linalg::distinct(post.arrived());
  const std::vector<Item> results =
      fold(post.send(fold(items, post.n_distinct(), [&](int k) { return post.places()[k]; })),
           count(kept), [&](int k) { return linalg::position_in(kept, post.arrived()[k]); });
  return post.reply_to_each(
      [&](Name name) -> Item { return results[linalg::position_in(kept, name)]; });
}

/// Combines items by taking the first.
inline constexpr auto earlier = [](const auto& first, const auto& /*second*/) { return first; };

/// An answer for each item. `decide` gets all ranks' items of one `name`, and answers each of them.
template <typename Item, typename Decide>
auto decided_by_name(std::vector<Item> items, const Decide& decide, const Communicator& comm) {
  using Answers = decltype(decide(items));
  std::vector<int> keepers;
  std::vector<std::vector<Item>> lists(comm.size());
  for (const Item& item : items)
    lists[keepers.emplace_back(keeper_of(item.name, comm))].push_back(item);
  items = std::vector<Item>();
  lists = comm.deliver(std::move(lists));

  std::vector<Answers> answers;
  std::vector<std::tuple<Name, int, int>> arrivals;
  for (int rank = 0; rank < comm.size(); ++rank) {
    answers.emplace_back(lists[rank].size());
    for (int k = 0; k < count(lists[rank]); ++k)
      arrivals.emplace_back(lists[rank][k].name, rank, k);
  }
  std::sort(arrivals.begin(), arrivals.end());
  for (auto next = arrivals.begin(); next != arrivals.end(); items.clear()) {
    for (auto k = next; k != arrivals.end() && std::get<0>(*k) == std::get<0>(*next); ++k)
      items.push_back(lists[std::get<1>(*k)][std::get<2>(*k)]);
    for (const auto& answer : decide(items)) {
      const auto [name, rank, k] = *next++;
      answers[rank][k] = answer;
    }
  }
  answers = comm.deliver(std::move(answers));

  std::vector<int> n_taken(comm.size(), 0);
  Answers own(keepers.size());
  for (int k = 0; k < count(own); ++k)
    own[k] = answers[keepers[k]][n_taken[keepers[k]]++];
  return own;
}

/// How many ranks have each of some distinct names.
std::vector<int> n_holders(const std::vector<Name>& names, const Communicator& comm);

/// For each item, the lowest label of all ranks' items that it hangs together with through links of
/// the same name. It takes a round for each rank that a chain of links passes through.
std::vector<Name> lowest_linked(std::vector<Name> labels,
                                const std::vector<std::vector<Name>>& links,
                                const Communicator& comm);

/// Whether any rank offers each of the names that this one asks for.
std::vector<bool> among(const std::vector<Name>& offered, const std::vector<Name>& asked,
                        const Communicator& comm);

} // namespace lenz::mesh
