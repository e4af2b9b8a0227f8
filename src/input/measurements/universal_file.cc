// The Universal File Format: data sets between lines of "-1". Set 58 holds one function, with
// eleven lines of header, and set 164 the units of the sets that follow it.

#include "universal_file.h"

#include "input/text/number_text.h"
#include "input/text/text_file.h"

#include <boost/algorithm/string.hpp>
#include <boost/endian/conversion.hpp>
#include <fmt/format.h>

#include <cstring>

namespace lenz::input {
namespace {

/// Adds Fortran's numbers, which need no blank before a sign and may have D for E. Returns whether
/// the text holds nothing else.
bool add_numbers(std::string text, std::vector<double>& numbers) {
  std::replace_if(text.begin(), text.end(), boost::is_any_of("Dd"), 'E');
  char* end = text.data();
  for (const char* at = end;; at = end) {
    const double value = std::strtod(at, &end);
    if (end == at)
      return boost::trim_copy(std::string(at)).empty();
    numbers.push_back(value);
  }
}

/// A field that should be a small whole number.
int as_code(double field) {
  return std::abs(field) < 2e9 ? static_cast<int>(field) : -1;
}

class Cursor {
public:
  Cursor(const std::string& bytes, std::string file) : bytes_(bytes), where_{std::move(file)} {}

  bool at_end() const { return next_ >= bytes_.size(); }
  const Location& where() const { return where_; }

  std::string line() {
    const std::size_t end = std::min(bytes_.find('\n', next_), bytes_.size());
    ++where_.line;
    return boost::trim_right_copy(take(end - next_ + (at_end() || end < bytes_.size() ? 1 : 0)));
  }

  std::string take(std::size_t n) {
    if (at_end() || n > bytes_.size() - next_)
      throw InputError(where_, "the file ends in the middle of a data set.");
    next_ += n;
    return bytes_.substr(next_ - n, n);
  }

  /// The first numbers of the line that has just been read.
  std::vector<double> fields(const std::string& text, int n) const {
    std::vector<double> numbers;
    add_numbers(text, numbers);
    if (count(numbers) < n)
      throw InputError(where_, fmt::format("this line should begin with {} numbers.", n));
    return numbers;
  }

private:
  const std::string& bytes_;
  std::size_t next_ = 0;
  Location where_;
};

/// Some columns of a line, without blanks; empty for "NONE".
std::string field_at(const std::string& line, std::size_t first,
                     std::size_t n = std::string::npos) {
  const std::string text = boost::trim_copy(decoded(line.substr(std::min(first, line.size()), n)));
  return boost::iequals(text, "NONE") ? "" : text;
}

std::vector<std::string> fields_between_blanks(const std::string& line) {
  std::vector<std::string> words;
  boost::split(words, boost::trim_copy(line), boost::is_any_of(" \t"), boost::token_compress_on);
  return words;
}

std::optional<Dof> dof_from(const std::string& name, const std::string& node,
                            const std::string& direction) {
  const auto number = number_in<int>(node.empty() ? "0" : node);
  const auto code = number_in<int>(direction.empty() ? "0" : direction);
  if (!number || !code || *code < -6 || *code > 6)
    return std::nullopt;
  return Dof{*number, *code, field_at(name, 0)};
}

/// Record 6, in the format 2(I5,I10),2(1X,10A1,I10,I4), or else with blanks between its fields.
void read_dofs(Cursor& cursor, UniversalFunction& function) {
  const std::string line = cursor.line();
  const std::vector<double> numbers = cursor.fields(line.substr(0, 30), 1);
  function.type = as_code(numbers[0]);
  const auto fixed = [&](std::size_t first) {
    return dof_from(field_at(line, first, 10), field_at(line, first + 10, 10),
                    field_at(line, first + 20, 4));
  };
  const std::vector<std::string> words = fields_between_blanks(line);
  const auto free = [&](int first) {
    return words.size() == 10 ? dof_from(words[first], words[first + 1], words[first + 2])
                              : std::nullopt;
  };
  const bool parted = free(4) && free(7);
  const std::optional<Dof> response = parted ? free(4) : fixed(31);
  const std::optional<Dof> reference = parted ? free(7) : fixed(56);
  function.dofs_unreadable = !response || !reference;
  function.response = response.value_or(Dof());
  function.reference = reference.value_or(Dof());
}

/// In the format I10,3I5,2(1X,20A1), or else with blanks between its fields.
UniversalFunction::Axis read_axis(Cursor& cursor) {
  const std::string line = cursor.line();
  const std::vector<std::string> words = fields_between_blanks(line);
  const bool fixed = line.size() > 25 && line[9] != ' ' && line[24] != ' ' && line[25] == ' ' &&
                     (line.size() <= 47 || line[46] == ' ');
  const bool free = words.size() == 6 && (!fixed || words[4] == "NONE");
  return {as_code(std::atof(line.c_str())), free ? field_at(words[5], 0) : field_at(line, 46),
          cursor.where().line};
}

/// Record 7.
struct DataForm {
  int ordinate_type = 0;
  double n_points = 0;
  bool even = true;
  double start = 0;
  double step = 0;

  bool complex() const { return ordinate_type >= 5; }
  bool doubles() const { return ordinate_type == 4 || ordinate_type == 6; }
  int per_point() const { return (complex() ? 2 : 1) + (even ? 0 : 1); }
};

template <typename Real, typename Bits>
double unpacked(const char* bytes, bool big_endian) {
  Bits bits = 0;
  std::memcpy(&bits, bytes, sizeof bits);
  bits = big_endian ? boost::endian::big_to_native(bits) : boost::endian::little_to_native(bits);
  Real value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// An abscissa is of single precision whatever the ordinate's is. Some programs widen it too, which
/// the number of bytes shows.
std::vector<double> binary_numbers(const std::string& bytes, const DataForm& form,
                                   bool big_endian) {
  const bool all_doubles =
      static_cast<double>(bytes.size()) == 8 * form.per_point() * form.n_points;
  std::vector<double> numbers;
  for (std::size_t at = 0;;) {
    const bool abscissa = !form.even && count(numbers) % form.per_point() == 0;
    const std::size_t size = all_doubles || (form.doubles() && !abscissa) ? 8 : 4;
    if (at + size > bytes.size())
      return numbers;
    numbers.push_back(size == 8 ? unpacked<double, std::uint64_t>(&bytes[at], big_endian)
                                : unpacked<float, std::uint32_t>(&bytes[at], big_endian));
    at += size;
  }
}

void set_points(const std::vector<double>& numbers, const DataForm& form,
                UniversalFunction& function) {
  const int width = form.per_point();
  if (!(form.n_points >= 1 && width * form.n_points <= count(numbers))) {
    function.fault =
        InputError(function.where, fmt::format("this function should have {} points, but has {}.",
                                               form.n_points, count(numbers) / width));
    return;
  }
  const auto n = static_cast<Index>(form.n_points);
  const Eigen::Map<const Matrix> points(numbers.data(), width, n);
  function.x = form.even ? Vector::LinSpaced(n, form.start,
                                             form.start + static_cast<double>(n - 1) * form.step)
                         : Vector(points.row(0));
  function.y = points.row(form.even ? 0 : 1).transpose();
  if (form.complex())
    function.y.imag() = points.row(width - 1).transpose();
  function.surplus = std::any_of(numbers.begin() + width * n, numbers.end(),
                                 [](double number) { return number != 0; });
}

/// `binary` has the rest of a line "58b": byte order, kind of number, lines of text, bytes.
UniversalFunction read_function(Cursor& cursor, const std::vector<double>& binary) {
  UniversalFunction function{cursor.where()};
  for (int k = 0; k < 5; ++k)
    cursor.line();
  read_dofs(cursor, function);
  const std::vector<double> fields = cursor.fields(cursor.line(), 5);
  const DataForm form{as_code(fields[0]), fields[1], fields[2] == 1, fields[3], fields[4]};
  function.complex = form.complex();
  if (form.ordinate_type != 2 && (form.ordinate_type < 4 || form.ordinate_type > 6))
    function.fault = InputError(cursor.where(), "the ordinate's data type must be 2, 4, 5 or 6.");
  function.abscissa = read_axis(cursor);
  function.numerator = read_axis(cursor);
  function.denominator = read_axis(cursor);
  read_axis(cursor);

  std::vector<double> numbers;
  if (!binary.empty()) {
    if (count(binary) < 4 || (binary[0] != 1 && binary[0] != 2) || binary[1] != 2 ||
        !(binary[3] >= 0 && binary[3] < 1e12))
      throw InputError(function.where, "this binary data set does not hold IEEE numbers.");
    numbers =
        binary_numbers(cursor.take(static_cast<std::size_t>(binary[3])), form, binary[0] == 2);
  }
  while (!cursor.at_end()) {
    const std::string line = cursor.line();
    if (boost::trim_copy(line) == "-1")
      break;
    if (binary.empty() && !add_numbers(line, numbers) && !function.fault)
      function.fault = InputError(cursor.where(), "this line holds more than numbers.\nDecimals "
                                                  "take a point in a Universal File.");
  }
  if (!function.fault)
    set_points(numbers, form, function);
  return function;
}

/// A value in the file, divided by the factor that this data set gives, is in SI.
UniversalFunction::Units read_units(Cursor& cursor) {
  cursor.line();
  const std::vector<double> factors = cursor.fields(cursor.line(), 2);
  if (!(factors[0] > 1e-30 && factors[0] < 1e30 && factors[1] > 1e-30 && factors[1] < 1e30))
    throw InputError(cursor.where(), "the factors of length and force must be positive.");
  return {1 / factors[0], 1 / factors[1]};
}

} // namespace

bool is_universal_file(const std::string& bytes) {
  const std::string start = boost::trim_left_copy(decoded(bytes.substr(0, 400)));
  return boost::trim_copy(start.substr(0, start.find('\n'))) == "-1";
}

std::vector<UniversalFunction> parse_universal_file(const std::string& bytes,
                                                    const std::string& file) {
  // Only a file without binary data can have been saved with a byte-order mark, or lone returns.
  const bool resaved =
      bytes.find_first_of("\xEF\xFE\xFF") == 0 || bytes.find('\n') == std::string::npos;
  const std::string content = resaved ? decoded(bytes) : bytes;
  Cursor cursor(content, file);
  std::vector<UniversalFunction> functions;
  std::optional<UniversalFunction::Units> units;
  while (!cursor.at_end()) {
    if (boost::trim_copy(cursor.line()) != "-1" || cursor.at_end())
      continue;
    const std::string set = boost::to_lower_copy(boost::trim_copy(cursor.line()));
    const std::string number = set.substr(0, set.find_first_of(" \t"));
    if (number == "58" || boost::starts_with(set, "58b")) {
      functions.push_back(read_function(cursor, number == "58" ? std::vector<double>()
                                                               : cursor.fields(set.substr(3), 1)));
      functions.back().units = units;
      continue;
    }
    // 156 is the forerunner of 164. Units that come last hold for the functions before them.
    if (number == "164" || number == "156") {
      units = read_units(cursor);
      for (UniversalFunction& function : functions)
        function.units = function.units ? function.units : units;
    }
    while (!cursor.at_end() && boost::trim_copy(cursor.line()) != "-1") {
    }
  }
  if (functions.empty())
    throw InputError({file}, "this is no measurement: the file has no data set 58.");
  return functions;
}

} // namespace lenz::input
