#pragma once

#include "lenz/core/communicator.h"

#include <string_view>

namespace lenz::input {

/// Goes through a file piece by piece, so that it is never whole in memory. What it returns holds
/// until the next call. It throws an InputError if the file cannot be read.
class ByteReader {
public:
  /// Some bytes from an offset on.
  using Source = std::function<std::string(std::size_t offset)>;

  ByteReader(std::string file, std::size_t size, Source source)
      : file_(std::move(file)), size_(size), source_(std::move(source)) {}
  /// Opens a regular file.
  explicit ByteReader(const std::string& file);
  static ByteReader of_bytes(std::string bytes, const std::string& file);
  /// Passes on a file that only rank 0 can reach, under another name. Collective, as is all
  /// reading from it.
  static ByteReader from_root(const std::string& path, const std::string& file,
                              const Communicator& comm);

  const std::string& file() const { return file_; }
  std::size_t offset() const { return start_ + next_; }
  std::size_t n_left() const { return size_ - offset(); }
  void seek(std::size_t offset);

  /// Skips a byte-order mark, and refuses from now on what is not text. UTF-16 becomes UTF-8.
  void expect_text();

  /// The next `n` bytes, or as many as are left.
  std::string_view peek(std::size_t n) {
    if (next_ + n > buffer_.size())
      fetch(n);
    return std::string_view(buffer_).substr(next_, n);
  }
  std::string_view take(std::size_t n) {
    const std::string_view bytes = peek(n);
    next_ += bytes.size();
    return bytes;
  }
  template <typename Stop>
  std::string_view take_until(const Stop& stop) {
    return take(distance_to(stop));
  }
  /// Without its end, which is that of Unix, Windows or the old Mac OS.
  std::string_view take_line();
  /// The next of the pieces that it comes in.
  std::string_view take_piece() { return take(peek(1).empty() ? 0 : buffer_.size() - next_); }

private:
  template <typename Stop>
  std::size_t distance_to(const Stop& stop) {
    std::size_t n = 0;
    while (peek(n + 1).size() > n && !stop(buffer_[next_ + n]))
      ++n;
    return n;
  }
  void fetch(std::size_t n);

  std::string file_;
  std::size_t size_;
  Source source_;
  bool text_ = false;
  std::string buffer_;
  std::size_t start_ = 0; ///< the offset of the buffer
  std::size_t next_ = 0;  ///< in the buffer
};

} // namespace lenz::input
