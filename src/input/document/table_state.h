#pragma once

#include "document.h"
#include "input/text/text_table.h"
#include "table.h"

#include <filesystem>

namespace lenz::input {

/// What all tables of a case share.
struct Document {
  toml::table given;
  toml::table resolved;
  double length_unit = 1;
  std::string unit_name = "m";
  std::filesystem::path folder;
  std::vector<std::pair<toml::table*, std::string>> derived;        ///< the defaults of `number_or`
  std::map<std::string, std::string> checksums;                     ///< by the path of their file
  std::vector<std::pair<toml::table*, std::string>> later_defaults; ///< see `Key::added_later`
  WarningList warnings; ///< about the files that stand for lists
};

/// One table's nodes, and their conversion to checked values in SI.
struct Table::State {
  std::shared_ptr<Document> document;
  const Section& section;
  const toml::table& given;
  toml::table& resolved;
  Location where;
  toml::table defaults;
  std::vector<std::shared_ptr<State>> children;
  std::map<std::string, TextTable> files; ///< by the key whose list they gave
  const units::Quantity* assumed = nullptr;

  const units::Quantity& quantity_of(const std::string& key) const;
  /// The list of lists that a file gives, in SI. The resolved case gets that, not the file's name.
  toml::array rows_from(const std::string& key, const std::pair<std::string, std::string>& file,
                        const std::vector<const units::Quantity*>& quantities, int least);
  [[noreturn]] void fail(const toml::node& node, const std::string& cause) const;
  const Key& declared(const std::string& key) const;
  const toml::node& node(const std::string& key);
  const toml::array& list(const toml::node& value, const std::string& key, const char* form) const;
  double to_si(const toml::node& value, const std::string& key, const Bounds& bounds) const;
  double to_si(const toml::node& value, const std::string& key, const Bounds& bounds,
               const units::Quantity& quantity) const;
  void require_within(const toml::node& value, const std::string& key, double number,
                      const Bounds& bounds, const units::Quantity& quantity) const;
  Vec3 to_vector(const toml::node& value, const std::string& key, const Bounds& bounds,
                 std::optional<double> z = {}) const;
  std::vector<double> to_range(const toml::table& range, const std::string& key,
                               const Bounds& bounds) const;
  /// A number as the resolved case holds it.
  void append(toml::array& values, const std::string& key, double number) const;
  std::shared_ptr<State> child(const toml::node& value, const std::string& key, toml::table& copy);
  void require_all_read() const;
};

} // namespace lenz::input
