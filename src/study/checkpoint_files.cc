#include "lenz/study/checkpoint_files.h"

#include "unfinished.h"

#include <fmt/format.h>

#include <fstream>

namespace lenz::study {
namespace {

constexpr int checkpoint_format = 1;
constexpr int n_variants = 2;

} // namespace

CheckpointFiles::CheckpointFiles(const CaseFile& run, const RunOptions& options,
                                 const Communicator& comm)
    : run_(run), options_(options) {
  comm.on_root([&] {
    if (options_.restart)
      remove();
    for (int variant = 0; variant < n_variants; ++variant)
      read(variant);
  });
}

std::filesystem::path CheckpointFiles::file(int variant) const {
  return options_.folder / fmt::format("unfinished_transient_{}.mat", variant + 1);
}

std::optional<Archive> CheckpointFiles::read(int variant) const {
  std::error_code absent;
  const std::uintmax_t size = std::filesystem::file_size(file(variant), absent);
  if (absent)
    return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream(file(variant), std::ios::binary)
      .read(bytes.data(), static_cast<std::streamsize>(size));
  try {
    Archive archive = Archive::unsealed(bytes);
    const bool newer = archive.get("checkpoint_format")(0) > checkpoint_format;
    if (newer || archive.text("case") != run_.loaded.fingerprint)
      refuse_unfinished("transient", options_.folder, run_.source.file, newer);
    return archive;
  } catch (const std::invalid_argument& error) {
    throw InputError({file(variant)}, fmt::format("this checkpoint cannot be used: {}.\nDiscard it "
                                                  "with --restart.",
                                                  error.what()));
  }
}

std::optional<Archive> CheckpointFiles::load(int variant) {
  std::optional<Archive> archive = read(variant);
  in_use_ |= archive.has_value();
  return archive;
}

void CheckpointFiles::offer(int variant, const KeptState& state, bool last) {
  const Clock::time_point now = Clock::now();
  last_kept_ = last_kept_.value_or(now);
  if (std::chrono::duration<double>(now - *last_kept_).count() < options_.checkpoint_interval &&
      !(last && in_use_))
    return;
  Archive archive;
  archive.put("checkpoint_format", Matrix::Constant(1, 1, checkpoint_format));
  archive.put_text("case", {run_.loaded.fingerprint});
  state(Keeper::storing(archive));
  const std::filesystem::path draft = file(variant).replace_extension("draft");
  write_through(draft, archive.sealed(), false);
  std::filesystem::rename(draft, file(variant));
  last_kept_ = Clock::now();
  in_use_ = true;
}

void CheckpointFiles::remove() const {
  std::error_code ignored;
  for (int variant = 0; variant < n_variants; ++variant)
    for (const char* ending : {"mat", "draft"})
      std::filesystem::remove(file(variant).replace_extension(ending), ignored);
}

} // namespace lenz::study
