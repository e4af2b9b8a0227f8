#pragma once

#include "lenz/core/algebra.h"

#include <mpi.h>

#include <functional>
#include <numeric>
#include <string>

namespace lenz {

/// The indices from `begin` up to, and without, `end`.
struct Range {
  int begin = 0;
  int end = 0;

  int size() const { return end - begin; }
  bool contains(int index) const { return begin <= index && index < end; }
};

constexpr const char* out_of_memory = "out of memory.\nLoosen the tolerance, or use more nodes.";

/// The MPI ranks that work on one case. Every member but the first five is collective.
class Communicator {
public:
  explicit Communicator(MPI_Comm communicator = MPI_COMM_WORLD);

  MPI_Comm handle() const { return communicator_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  /// The contiguous part of `n` items that falls to a rank, by default to this one.
  Range local_range(int n, int rank = -1) const;
  /// The rank whose share of `n` items holds `item`.
  int owner(int n, int item) const;

  double sum(double value) const;
  Matrix sum(Matrix values) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  bool any(bool flag) const { return max(flag ? 1 : 0) > 0; }
  void broadcast(std::string& text, int root = 0) const;
  void broadcast(Matrix& values, int root = 0) const;
  /// Moves a matrix from one rank to rank 0.
  void move_to_root(Matrix& values, int from) const;

  /// The items of all ranks, in their order. They are sent as plain bytes.
  template <typename Item>
  std::vector<Item> gather(const std::vector<Item>& items) const {
    std::vector<Item> all(static_cast<std::size_t>(sum(count(items))));
    gather_bytes(items.data(), count(items), sizeof(Item), all.data());
    return all;
  }

  /// Sends a list to each rank, and returns the list from each. Items are sent as plain bytes.
  template <typename Item>
  std::vector<std::vector<Item>> deliver(std::vector<std::vector<Item>> lists) const {
    std::vector<int> n_sent(size_);
    std::transform(lists.begin(), lists.end(), n_sent.begin(), count<std::vector<Item>>);
    const std::vector<int> n_received = deliver_counts(n_sent);
    std::vector<std::vector<Item>> received(size_);
    std::vector<Parcel> parcels;
    for (int rank = 0; rank < size_; ++rank)
      if (rank != rank_) {
        received[rank].resize(n_received[rank]);
        parcels.push_back(
            {rank, lists[rank].data(), n_sent[rank], received[rank].data(), n_received[rank]});
      }
    deliver_bytes(parcels, sizeof(Item));
    received[rank_] = std::move(lists[rank_]);
    return received;
  }

  /// Runs `work`, which must not communicate. If it throws on any rank, all ranks throw the error
  /// of the lowest such rank.
  void agree(const std::function<void()>& work) const;
  /// As `agree`, for input that each rank checks a share of. The error is that of the rank which
  /// had `reached` the earliest place, so it is the same on any number of ranks.
  void agree_on_earliest(const std::function<void()>& work,
                         const std::function<double()>& reached) const;
  /// As `agree`, with the work done by rank 0 alone.
  void on_root(const std::function<void()>& work) const;

private:
  /// What goes to another rank, and room for what comes from it.
  struct Parcel {
    int rank;
    const void* sent;
    int n_sent;
    void* received;
    int n_received;
  };

  void gather_bytes(const void* mine, int n, int item_size, void* all) const;
  std::vector<int> deliver_counts(const std::vector<int>& n_sent) const;
  void deliver_bytes(const std::vector<Parcel>& parcels, int item_size) const;

  MPI_Comm communicator_;
  int rank_ = 0;
  int size_ = 1;
};

} // namespace lenz
