#include "lenz/core/archive.h"

#include <boost/crc.hpp>

#include <array>
#include <cstring>

namespace lenz {
namespace {

/// The type, the rows, the columns, whether it is complex, and the length of the name.
using Header = std::array<std::int32_t, 5>;
constexpr int native_doubles = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : 1000;

std::string checksum_of(const char* bytes, std::size_t size) {
  boost::crc_32_type checksum;
  checksum.process_bytes(bytes, size);
  Archive ending;
  ending.put("checksum", Matrix::Constant(1, 1, checksum()));
  return ending.bytes();
}

} // namespace

Archive Archive::unsealed(const std::string& bytes) {
  const std::size_t ending = checksum_of("", 0).size();
  const std::size_t size = bytes.size() - std::min(ending, bytes.size());
  const auto require = [](bool holds) {
    if (!holds)
      throw std::invalid_argument("it is cut short, damaged or changed, or is not from lenz");
  };
  require(bytes.substr(size) == checksum_of(bytes.data(), size));
  Archive archive;
  for (std::size_t at = 0; at < size;) {
    Header header{};
    std::memcpy(header.data(), &bytes[at], sizeof header);
    const auto [type, rows, columns, complex, letters] = header;
    at += sizeof header;
    require(rows >= 0 && columns >= 0 && letters > 0 &&
            static_cast<double>(at) + letters + 8.0 * rows * columns <= static_cast<double>(size));
    Variable& variable = archive.variables_.emplace_back(
        Variable{bytes.substr(at, letters - 1), Matrix(rows, columns), type != native_doubles});
    std::copy_n(&bytes[at + letters], sizeof(double) * variable.values.size(),
                reinterpret_cast<char*>(variable.values.data()));
    at += letters + sizeof(double) * variable.values.size();
  }
  return archive;
}

void Archive::put(const std::string& name, Matrix values) {
  variables_.push_back({name, std::move(values)});
}

void Archive::put_text(const std::string& name, const std::vector<std::string>& lines) {
  int width = 0;
  for (const std::string& line : lines)
    width = std::max(width, count(line));
  Matrix codes = Matrix::Constant(count(lines), width, ' ');
  for (int row = 0; row < count(lines); ++row)
    for (int k = 0; k < count(lines[row]); ++k)
      codes(row, k) = static_cast<unsigned char>(lines[row][k]);
  variables_.push_back({name, codes, true});
}

bool Archive::has(const std::string& name) const {
  return std::any_of(variables_.begin(), variables_.end(),
                     [&](const Variable& variable) { return variable.name == name; });
}

const Matrix& Archive::get(const std::string& name) const {
  for (const Variable& variable : variables_)
    if (variable.name == name)
      return variable.values;
  throw std::invalid_argument("it has no \"" + name + '"');
}

std::string Archive::text(const std::string& name) const {
  std::string line;
  for (const double code : get(name).reshaped())
    line += static_cast<char>(static_cast<int>(code));
  return line;
}

std::string Archive::bytes() const {
  std::string all;
  for (const auto& [name, values, text] : variables_) {
    const Header header{native_doubles + (text ? 1 : 0), static_cast<std::int32_t>(values.rows()),
                        static_cast<std::int32_t>(values.cols()), 0, count(name) + 1};
    all.append(reinterpret_cast<const char*>(header.data()), sizeof header);
    all.append(name.c_str(), name.size() + 1);
    all.append(reinterpret_cast<const char*>(values.data()), sizeof(double) * values.size());
  }
  return all;
}

std::string Archive::sealed() const {
  std::string all = bytes();
  return all += checksum_of(all.data(), all.size());
}

Keeper Keeper::within(const std::string& group, int number) const {
  return {source_, target_, prefix_ + group + (number < 0 ? "" : std::to_string(number)) + '_'};
}

void Keeper::operator()(const std::string& name, Matrix& values) const {
  if (restores())
    values = source_.get(prefix_ + name);
  else
    target_->put(prefix_ + name, values);
}

void Keeper::operator()(const std::string& name, Vector& values) const {
  if (restores())
    values = source_.get(prefix_ + name).reshaped();
  else
    target_->put(prefix_ + name, values);
}

void Keeper::operator()(const std::string& name, std::string& text) const {
  if (restores())
    text = source_.text(prefix_ + name);
  else
    target_->put_text(prefix_ + name, {text});
}

void Keeper::operator()(const std::string& name, std::vector<int>& numbers) const {
  Vector values = Eigen::VectorXi::Map(numbers.data(), count(numbers)).cast<double>();
  (*this)(name, values);
  numbers.resize(values.size());
  Eigen::VectorXi::Map(numbers.data(), count(numbers)) = values.cast<int>();
}

} // namespace lenz
