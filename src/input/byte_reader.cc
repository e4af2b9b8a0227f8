#include "byte_reader.h"

#include "lenz/core/error.h"
#include "text_file.h"

#include <filesystem>
#include <memory>
#include <utility>

namespace lenz::input {
namespace {

constexpr std::size_t piece_bytes = 1 << 16;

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
                                 const Team& team) {
  ByteReader own = of_bytes("", file);
  team.on_root([&] { own = ByteReader(path); });
  return {file, static_cast<std::size_t>(team.max(static_cast<double>(own.size_))),
          [source = own.source_, team](std::size_t offset) {
            std::string piece = team.rank() == 0 ? source(offset) : "";
            team.broadcast(piece);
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
    *this = of_bytes(decoded(std::string(take(size_))), file_);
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
