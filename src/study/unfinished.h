#pragma once

#include <filesystem>

/// What the files of an unfinished run have in common.
namespace lenz::study {

/// Returns once the bytes are on the disk. Throws a RunError.
void write_through(const std::filesystem::path& file, const std::string& bytes, bool append);

/// Creates a new file in a folder, from a name with XXXXXX before its ending. Throws a RunError.
std::filesystem::path fresh_file(const std::filesystem::path& pattern);
/// The same for a folder, whose name ends in XXXXXX.
std::filesystem::path fresh_folder(std::string pattern);

/// Throws the InputError for a folder that holds an unfinished `kind` of run which is not this one.
[[noreturn]] void refuse_unfinished(const char* kind, const std::filesystem::path& folder,
                                    const std::string& case_file, bool newer);

} // namespace lenz::study
