#include "lenz/output/vtk.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include <cstdint>
#include <cstring>

namespace lenz::output {
namespace {

std::string escaped(std::string text) {
  for (const auto& [from, to] : {std::pair{"&", "&amp;"}, std::pair{"<", "&lt;"},
                                 std::pair{">", "&gt;"}, std::pair{"\"", "&quot;"}})
    boost::replace_all(text, from, to);
  return text;
}

std::string vtk_file(const char* type, const std::string& content) {
  return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\" "
                     "byte_order=\"{1}\" header_type=\"UInt64\">\n<{0}>\n{2}</{0}>\n</VTKFile>\n",
                     type, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian",
                     content);
}

/// The byte count and the bytes, in base 64. Boost's iterators for this take most of a run's
/// output.
std::string encoded(const void* data, std::uint64_t size) {
  constexpr const char* digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const std::size_t padding = (3 - (sizeof size + size) % 3) % 3;
  std::vector<std::uint8_t> bytes(sizeof size + size + padding);
  std::memcpy(bytes.data(), &size, sizeof size);
  if (size > 0)
    std::memcpy(bytes.data() + sizeof size, data, size);
  std::string text(bytes.size() / 3 * 4, '=');
  for (std::size_t k = 0; 3 * k < bytes.size(); ++k) {
    const unsigned bits = bytes[3 * k] << 16 | bytes[3 * k + 1] << 8 | bytes[3 * k + 2];
    for (unsigned digit = 0; digit < 4; ++digit)
      text[4 * k + digit] = digits[bits >> (18 - 6 * digit) & 63];
  }
  return text.replace(text.size() - padding, padding, padding, '=');
}

std::string attributes(const char* type, const std::string& name, Index components) {
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")", type, escaped(name),
                     components);
}

template <typename Values>
std::string data_array(const char* type, const std::string& name, Index components,
                       const Values& values) {
  return fmt::format("<DataArray {} format=\"binary\">{}</DataArray>\n",
                     attributes(type, name, components),
                     encoded(values.data(), values.size() * sizeof(*values.data())));
}

std::string vtu(const Piece& piece) {
  constexpr std::uint8_t hexahedron = 12;
  constexpr std::uint8_t tetrahedron = 10;
  constexpr std::uint8_t curved_tetrahedron = 24;
  constexpr std::uint8_t quadrilateral = 9;
  std::vector<std::int32_t> corners;
  std::vector<std::int32_t> ends;
  std::vector<std::uint8_t> types;
  const auto add_cells = [&](const auto& cells, std::uint8_t type) {
    for (const auto& cell : cells) {
      corners.insert(corners.end(), cell.begin(), cell.end());
      ends.push_back(count(corners));
      types.push_back(type);
    }
  };
  add_cells(piece.hexahedra, hexahedron);
  add_cells(piece.tetrahedra, tetrahedron);
  add_cells(piece.curved_tetrahedra, curved_tetrahedron);
  add_cells(piece.quadrilaterals, quadrilateral);
  Eigen::Matrix3Xf positions(3, count(piece.points));
  for (int p = 0; p < count(piece.points); ++p)
    positions.col(p) = piece.points[p].cast<float>();

  std::string text = fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<Points>\n",
                                 piece.points.size(), ends.size());
  text += data_array("Float32", "position", 3, positions) + "</Points>\n<Cells>\n";
  text += data_array("Int32", "connectivity", 1, corners);
  text += data_array("Int32", "offsets", 1, ends);
  text += data_array("UInt8", "types", 1, types);
  text += "</Cells>\n<PointData>\n";
  for (const auto& [name, values] : piece.arrays)
    text += data_array("Float32", name, values.rows(), Eigen::MatrixXf(values.cast<float>()));
  return vtk_file("UnstructuredGrid", text + "</PointData>\n</Piece>\n");
}

std::string piece_file(const std::filesystem::path& name, int rank) {
  return fmt::format("pieces/{}_{}.vtu", name.filename().string(), rank);
}

std::string pvtu(const Piece& piece, const std::string& name, int n_ranks) {
  std::string text = fmt::format("<PPoints><PDataArray {}/></PPoints>\n<PPointData>\n",
                                 attributes("Float32", "position", 3));
  for (const auto& [array, values] : piece.arrays)
    text += fmt::format("<PDataArray {}/>\n", attributes("Float32", array, values.rows()));
  text += "</PPointData>\n";
  for (int rank = 0; rank < n_ranks; ++rank)
    text += fmt::format("<Piece Source=\"{}\"/>\n", piece_file(name, rank));
  return vtk_file("PUnstructuredGrid", text);
}

void write_piece(const ResultFolder& folder, const std::string& name, const Piece& piece, int rank,
                 int n_ranks) {
  folder.write(std::filesystem::path(name).parent_path() / piece_file(name, rank), vtu(piece));
  if (rank == 0)
    folder.write(name + ".pvtu", pvtu(piece, name, n_ranks));
}

} // namespace

void Piece::add_vectors(const std::string& name, const Points& values) {
  Matrix& array = arrays.emplace_back(name, Matrix(3, count(values))).second;
  for (int p = 0; p < count(values); ++p)
    array.col(p) = values[p];
}

void Piece::add_lattice(int first, const Eigen::Array3i& n) {
  const int row = n[0] + 1;
  const int layer = row * (n[1] + 1);
  for (int k = 0; k < n[2]; ++k)
    for (int j = 0; j < n[1]; ++j)
      for (int i = 0; i < n[0]; ++i) {
        const int a = first + i + row * j + layer * k;
        const int b = a + layer;
        hexahedra.push_back({a, a + 1, a + row + 1, a + row, b, b + 1, b + row + 1, b + row});
      }
}

void write_pieces(const ResultFolder& folder, const std::string& name, const Piece& piece) {
  const Communicator& comm = folder.comm();
  comm.agree([&] { write_piece(folder, name, piece, comm.rank(), comm.size()); });
}

void write_whole(const ResultFolder& folder, const std::string& name, const Piece& piece) {
  write_piece(folder, name, piece, 0, 1);
}

std::string animation(const std::vector<Snapshot>& snapshots) {
  std::string text;
  for (const Snapshot& snapshot : snapshots)
    text += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" file=\"{}\"/>\n", snapshot.time,
                        snapshot.part, escaped(snapshot.file));
  return vtk_file("Collection", text);
}

} // namespace lenz::output
