#pragma once

#include "input/text/text_table.h"

#include <functional>

/// Which column of a table holds what.
namespace lenz::input {

struct ColumnRole {
  std::string title;              ///< for messages
  std::vector<std::string> names; ///< any of which a header may have among its words
  /// Whether a unit suits it. Without this any does, and no unit tells the role.
  std::function<bool(const std::string&)> takes_unit = {};
};

std::function<bool(const std::string&)> units_of(const units::Quantity& quantity);

/// Finds the columns of some roles. Those that fail throw an InputError.
class ColumnFinder {
public:
  /// Goes by the names in the headers, and then by their units.
  ColumnFinder(const TextTable& table, std::vector<ColumnRole> roles);

  bool has(int role) const { return columns_[role] >= 0; }
  Index operator[](int role) const { return columns_[role]; }
  /// The columns without a role.
  std::vector<Index> others() const;

  /// Gives the first other columns, in their order, to those of some roles that have none. It warns
  /// if those columns have names.
  void fill_in_order(const std::vector<int>& roles, Progress& progress);
  /// Of a word in a header that may be a unit, and of two columns with the names of one role.
  void warn_of_doubts(Progress& progress) const;

private:
  /// 2 if a header is one of the role's names, 1 if it has more words, and else 0.
  int match(int role, Index column) const;
  bool unit_suits(int role, Index column) const;

  const TextTable& table_;
  std::vector<ColumnRole> roles_;
  std::vector<Index> columns_; ///< of each role, or −1
};

/// The columns that stand for a list of points or pairs, in SI and in the order of `quantities`. Of
/// those, `least` are needed. A bare length is in `length_unit`.
Matrix list_columns(const TextTable& table, const std::vector<const units::Quantity*>& quantities,
                    int least, double length_unit, Progress& progress);

} // namespace lenz::input
