#pragma once

#include <deque>
#include <memory>
#include <vector>

namespace lenz {

/// Of some numbered things that can be made again, holds the latest, up to a total size.
template <typename Thing>
class Recent {
public:
  Recent(int n_things, int room) : things_(n_things), room_(room) {}

  template <typename Make>
  std::shared_ptr<const Thing> get(int index, int size, const Make& make) {
    if (!things_[index]) {
      for (; room_ < size && !held_.empty(); held_.pop_front()) {
        things_[held_.front().first].reset();
        room_ += held_.front().second;
      }
      things_[index] = std::make_shared<const Thing>(make());
      held_.emplace_back(index, size);
      room_ -= size;
    }
    return things_[index];
  }

private:
  std::vector<std::shared_ptr<const Thing>> things_;
  std::deque<std::pair<int, int>> held_; ///< the index and the size of each, the oldest first
  int room_;
};

} // namespace lenz
