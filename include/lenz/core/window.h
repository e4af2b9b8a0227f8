#pragma once

#include "lenz/core/communicator.h"

#include <cstdint>
#include <memory>
#include <optional>

namespace lenz {

/// Bytes that each rank lays open to its communicator, by one-sided MPI. Only opening is
/// collective, so a rank may drop its window at any time. The memory goes once all have, and open
/// another or end.
class Window {
public:
  /// With a copy of this rank's bytes. Nothing if MPI offers no such access among these ranks.
  static std::optional<Window> open(const void* bytes, std::size_t size, const Communicator& comm);

  /// Some of the items that a rank's bytes are.
  template <typename Item>
  void read(int rank, Range items, Item* to) const {
    read_bytes(rank, sizeof(Item) * items.begin, sizeof(Item) * items.size(), to);
  }
  /// Adds to the number with which a rank's bytes begin, and returns what that was before.
  std::int64_t add(int rank, std::int64_t amount) const;

private:
  explicit Window(std::shared_ptr<const MPI_Win> handle) : handle_(std::move(handle)) {}

  void read_bytes(int rank, std::size_t offset, std::size_t size, void* to) const;

  std::shared_ptr<const MPI_Win> handle_;
};

} // namespace lenz
