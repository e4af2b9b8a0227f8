#pragma once

#include "lenz/core/algebra.h"

#include <algorithm>
#include <functional>
#include <string>

namespace lenz {

/// Named matrices, whose bytes are a MAT-file of level 4.
class Archive {
public:
  /// From what `sealed` gave. Throws a std::invalid_argument with the cause.
  static Archive unsealed(const std::string& bytes);

  void put(const std::string& name, Matrix values);
  void put_text(const std::string& name, const std::vector<std::string>& lines);

  bool has(const std::string& name) const;
  /// Throws a std::invalid_argument if there is none.
  const Matrix& get(const std::string& name) const;
  /// Of a single line.
  std::string text(const std::string& name) const;

  std::string bytes() const;
  /// The same, ending with a checksum.
  std::string sealed() const;

private:
  struct Variable {
    std::string name;
    Matrix values;
    bool text = false;
  };

  std::vector<Variable> variables_;
};

/// Moves values into an archive or out of it, so that one function describes both ways.
class Keeper {
public:
  static Keeper storing(Archive& archive) { return {archive, &archive, ""}; }
  static Keeper restoring(const Archive& archive) { return {archive, nullptr, ""}; }

  bool restores() const { return target_ == nullptr; }
  /// Whether it restores from an archive without that name, as an earlier release wrote them.
  bool lacks(const std::string& name) const { return restores() && !source_.has(prefix_ + name); }
  /// Its names begin with `group`, and `number` if that is given.
  Keeper within(const std::string& group, int number = -1) const;

  void operator()(const std::string& name, Matrix& values) const;
  void operator()(const std::string& name, Vector& values) const;
  void operator()(const std::string& name, std::string& text) const;
  void operator()(const std::string& name, std::vector<int>& numbers) const;

  template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
  void operator()(const std::string& name, Number& number) const {
    Matrix value = Matrix::Constant(1, 1, static_cast<double>(number));
    (*this)(name, value);
    number = static_cast<Number>(value(0));
  }

  /// One member of each item of a list, which is resized to what was kept.
  template <typename Item, typename Number>
  void operator()(const std::string& name, std::vector<Item>& items, Number Item::*member) const {
    Vector values(count(items));
    for (int k = 0; k < count(items); ++k)
      values[k] = static_cast<double>(items[k].*member);
    (*this)(name, values);
    items.resize(values.size());
    for (int k = 0; k < count(items); ++k)
      items[k].*member = static_cast<Number>(values[k]);
  }

  /// Keeps whether there is a value, and returns that. Restoring makes a blank one.
  template <typename Optional>
  bool presence(const std::string& name, Optional& value) const {
    bool present = value.has_value();
    (*this)("has_" + name, present);
    if (restores())
      value = present ? Optional(typename Optional::value_type()) : Optional();
    return present;
  }

private:
  Keeper(const Archive& source, Archive* target, std::string prefix)
      : source_(source), target_(target), prefix_(std::move(prefix)) {}

  const Archive& source_;
  Archive* target_;
  std::string prefix_;
};

/// Passes all of something's state to a keeper.
using KeptState = std::function<void(const Keeper&)>;

} // namespace lenz
