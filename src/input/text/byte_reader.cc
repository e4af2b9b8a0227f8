#include "byte_reader.h"

#include "lenz/core/error.h"
#include "text_file.h"

#include <filesystem>
#include <map>
#include <memory>
#include <utility>

namespace lenz::input {
namespace {

constexpr std::size_t piece_bytes = 1 << 16;

/// The next piece of UTF-16, which does not end within a pair of surrogates.
std::string take_utf16(ByteReader& wide, bool little_endian) {
  const std::string_view next = wide.peek(piece_bytes);
  const bool splits =
      next.size() == piece_bytes && (next[piece_bytes - (little_endian ? 1 : 2)] & 0xFC) == 0xD8;
  return from_utf16(wide.take(piece_bytes - (splits ? 2 : 0)), little_endian);
}

/// It goes through the file once, to find where each piece lies in either encoding.
ByteReader as_utf8(ByteReader wide) {
  const bool little_endian = wide.take(2) == "\xFF\xFE";
  std::map<std::size_t, std::size_t> starts;
  std::size_t size = 0;
  while (wide.n_left() > 0) {
    starts[size] = wide.offset();
    size += take_utf16(wide, little_endian).size();
  }
  return {wide.file(), size, [=](std::size_t offset) mutable {
            const auto [start, in_file] = *std::prev(starts.upper_bound(offset));
            wide.seek(in_file);
            const std::string piece = take_utf16(wide, little_endian);
            return piece.substr(std::min(offset - start, piece.size()));
          }};
}

} // namespace

ByteReader::ByteReader(const std::string& file) : file_(file) {
  if (std::error_code ignored; std::filesystem::is_other(file, ignored))
    throw InputError({file}, "is a pipe or a device, not a file.");
  const auto stream = std::make_shared<std::ifstream>(opened(file));
  size_ = std::filesystem::file_size(file);
  source_ = [stream](std::size_t offset) {
    std::string piece(piece_bytes, '\0');
    stream->clear();
    stream->seekg(static_cast<std::streamoff>(offset)).read(piece.data(), count(piece));
    piece.resize(stream->gcount());
    return piece;
  };
}

ByteReader ByteReader::of_bytes(std::string bytes, const std::string& file) {
  const std::size_t size = bytes.size();
  return {file, size,
          [all = std::move(bytes)](std::size_t offset) { return all.substr(offset, piece_bytes); }};
}

ByteReader ByteReader::from_root(const std::string& path, const std::string& file,
                                 const Communicator& comm) {
  ByteReader own = of_bytes("", file);
  comm.on_root([&] { own = ByteReader(path); });
  return {file, static_cast<std::size_t>(comm.max(static_cast<double>(own.size_))),
          [source = own.source_, comm](std::size_t offset) {
            std::string piece = comm.rank() == 0 ? source(offset) : "";
            comm.broadcast(piece);
            return piece;
          }};
}

void ByteReader::seek(std::size_t offset) {
  if (offset < start_ || offset > start_ + buffer_.size()) {
    buffer_.clear();
    start_ = offset;
  }
  next_ = offset - start_;
}

void ByteReader::expect_text() {
  if (peek(3) == "\xEF\xBB\xBF")
    take(3);
  else if (peek(2) == "\xFF\xFE" || peek(2) == "\xFE\xFF")
    *this = as_utf8(*this);
  text_ = true;
  require_text(buffer_, file_);
}

std::string_view ByteReader::take_line() {
  const std::size_t n = distance_to([](char c) { return c == '\n' || c == '\r'; });
  return take(peek(n + 2).substr(n) == "\r\n" ? n + 2 : n + 1).substr(0, n);
}

void ByteReader::fetch(std::size_t n) {
  while (next_ + n > buffer_.size() && start_ + buffer_.size() < size_) {
    const std::size_t end = start_ + buffer_.size();
    const std::string piece = source_(end).substr(0, size_ - end);
    if (piece.empty())
      throw InputError({file_}, "cannot be read to its end. Is it still being written?");
    if (text_)
      require_text(piece, file_);
    buffer_.erase(0, next_).append(piece);
    start_ += std::exchange(next_, 0);
  }
}

} // namespace lenz::input
