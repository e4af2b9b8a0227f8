#include "lenz/core/window.h"

#include <list>

namespace lenz {
namespace {

struct OpenWindow {
  MPI_Win handle;
  std::weak_ptr<const MPI_Win> user;
};

/// The oldest first. All ranks free them in that order, so none waits for another in vain.
std::list<OpenWindow>& open_windows() {
  static std::list<OpenWindow> all;
  return all;
}

int free_all_windows(MPI_Comm /*self*/, int /*key*/, void* /*value*/, void* /*state*/) {
  for (OpenWindow& window : open_windows())
    MPI_Win_free(&window.handle);
  open_windows().clear();
  return MPI_SUCCESS;
}

/// MPI_Finalize begins by deleting the attributes of MPI_COMM_SELF.
void free_windows_at_the_end() {
  static int key = MPI_KEYVAL_INVALID;
  if (key != MPI_KEYVAL_INVALID)
    return;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, free_all_windows, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
}

bool has_same_ranks(MPI_Win window, const Communicator& comm) {
  MPI_Group of_window = MPI_GROUP_NULL;
  MPI_Group of_team = MPI_GROUP_NULL;
  MPI_Win_get_group(window, &of_window);
  MPI_Comm_group(comm.handle(), &of_team);
  int relation = MPI_UNEQUAL;
  MPI_Group_compare(of_window, of_team, &relation);
  MPI_Group_free(&of_window);
  MPI_Group_free(&of_team);
  return relation == MPI_IDENT;
}

void free_dropped_windows(const Communicator& comm) {
  open_windows().remove_if([&](OpenWindow& window) {
    const bool dropped = has_same_ranks(window.handle, comm) && !comm.any(!window.user.expired());
    if (dropped)
      MPI_Win_free(&window.handle);
    return dropped;
  });
}

/// Its memory, if all ranks have got theirs.
std::optional<char*> allocate_window(std::size_t size, const Communicator& comm, MPI_Win& window) {
  MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
  MPI_Comm_get_errhandler(comm.handle(), &handler);
  MPI_Comm_set_errhandler(comm.handle(), MPI_ERRORS_RETURN);
  char* memory = nullptr;
  const int status = MPI_Win_allocate(static_cast<MPI_Aint>(size), 1, MPI_INFO_NULL, comm.handle(),
                                      &memory, &window);
  MPI_Comm_set_errhandler(comm.handle(), handler);
  MPI_Errhandler_free(&handler);
  return comm.any(status != MPI_SUCCESS) ? std::nullopt : std::optional(memory);
}

} // namespace

std::optional<Window> Window::open(const void* bytes, std::size_t size, const Communicator& comm) {
  free_dropped_windows(comm);
  const auto handle = std::make_shared<MPI_Win>(MPI_WIN_NULL);
  const std::optional<char*> memory = allocate_window(size, comm, *handle);
  if (!memory)
    return std::nullopt;
  free_windows_at_the_end();
  open_windows().push_back({*handle, handle});
  MPI_Win_lock(MPI_LOCK_EXCLUSIVE, comm.rank(), 0, *handle);
  std::copy_n(static_cast<const char*>(bytes), size, *memory);
  MPI_Win_unlock(comm.rank(), *handle);
  MPI_Barrier(comm.handle());
  return Window(handle);
}

void Window::read_bytes(int rank, std::size_t offset, std::size_t size, void* to) const {
  const int n = static_cast<int>(size);
  MPI_Win_lock(MPI_LOCK_SHARED, rank, 0, *handle_);
  MPI_Get(to, n, MPI_BYTE, rank, static_cast<MPI_Aint>(offset), n, MPI_BYTE, *handle_);
  MPI_Win_unlock(rank, *handle_);
}

std::int64_t Window::add(int rank, std::int64_t amount) const {
  std::int64_t before = 0;
  MPI_Win_lock(MPI_LOCK_SHARED, rank, 0, *handle_);
  MPI_Fetch_and_op(&amount, &before, MPI_INT64_T, rank, 0, MPI_SUM, *handle_);
  MPI_Win_unlock(rank, *handle_);
  return before;
}

} // namespace lenz
