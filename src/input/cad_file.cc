#include "lenz/core/limits.h"
#include "lenz/input/read_case.h"
#include "lenz/mesh/gmsh_session.h"
#include "mesh_file.h"

#include <boost/algorithm/string.hpp>
#include <fcntl.h>
#include <fmt/format.h>
#include <gmsh.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

namespace lenz::input {
namespace {

namespace occ = gmsh::model::occ;

/// A file in the system's temporary folder, for as long as this lives.
struct Scratch {
  std::string path = std::filesystem::temp_directory_path() / "lenz-XXXXXX.msh";

  Scratch() {
    const int handle = mkstemps(path.data(), 4);
    if (handle < 0)
      throw RunError(fmt::format("{} cannot be written: {}.", path, std::strerror(errno)));
    close(handle);
  }
  ~Scratch() { unlink(path.c_str()); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
};

/// OpenCASCADE prints its remarks on a STEP file itself.
class Hush {
public:
  Hush() {
    std::fflush(stdout);
    const int sink = open("/dev/null", O_WRONLY);
    dup2(sink, STDOUT_FILENO);
    close(sink);
  }
  ~Hush() {
    std::fflush(stdout);
    dup2(kept_, STDOUT_FILENO);
    close(kept_);
  }
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;

private:
  int kept_ = dup(STDOUT_FILENO);
};

gmsh::vectorpair entities(int dimension) {
  gmsh::vectorpair found;
  gmsh::model::getEntities(found, dimension);
  return found;
}

double total_measure(int dimension) {
  double sum = 0;
  for (const auto& entity : entities(dimension)) {
    double measure = 0;
    occ::getMass(dimension, entity.second, measure);
    sum += std::abs(measure);
  }
  return sum;
}

Vec3 model_sizes() {
  Vec3 low;
  Vec3 high;
  gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
  return high - low;
}

/// Solids or faces that touch get nodes in common. Returns a size of cell that suits the walls.
double import_step(const std::string& file, const CadMeshing& meshing) {
  const Hush hush;
  gmsh::option::setString("Geometry.OCCTargetUnit", "MM");
  gmsh::vectorpair shapes;
  occ::importShapes(file, shapes, true, "step");
  if (shapes.size() > 1)
    occ::removeAllDuplicates();
  occ::synchronize();
  if (entities(2).empty())
    return 0;
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", meshing.cells_per_turn);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  const double span = model_sizes().norm();
  const double area = total_measure(2);
  const double wall = entities(3).empty() ? span : 2 * total_measure(3) / area;
  return std::min(span / 15, std::max(5 * wall, std::sqrt(area / 8000)));
}

void set_size(double size, const std::string& file) {
  const Vec3 n = model_sizes() / size;
  const double cells =
      entities(3).empty() ? 2.3 * n.prod() / std::max(n.minCoeff(), 1e-300) : 5 * n.prod();
  if (std::max(cells, n.maxCoeff()) > 10.0 * limits::mesh_entries)
    throw InputError({file},
                     fmt::format("this \"mesh_size\" would give some {:.1g} cells, above the "
                                 "limit of {}.",
                                 cells, limits::mesh_entries));
  gmsh::option::setNumber("Mesh.MeshSizeMax", size);
}

void mesh_into(const std::string& target, const std::string& file, const CadMeshing& meshing) {
  std::optional<double> size = meshing.size;
  if (meshing.step) {
    const double suited = import_step(file, meshing);
    size = size.value_or(suited);
    gmsh::option::setNumber("Mesh.MeshSizeMin", *size / 8);
  } else {
    gmsh::open(file);
  }
  if (entities(2).empty())
    throw InputError({file}, "this file defines no surface and no solid.");
  if (size)
    set_size(*size, file);
  // A script may have meshed itself.
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, entities(3).empty() ? 2 : 3);
  if (types.empty() || size)
    gmsh::model::mesh::generate(3);
  gmsh::model::mesh::setOrder(2);
  gmsh::option::setNumber("Mesh.SaveAll", 1);
  gmsh::option::setNumber("Mesh.Binary", 1);
  gmsh::option::setNumber("Mesh.MshFileVersion", 4.1);
  gmsh::write(target);
}

/// Gmsh would end the whole program there, as if it had succeeded.
void refuse_exit(const std::string& script, const std::string& file) {
  std::vector<std::string> lines;
  boost::split(lines, script, boost::is_any_of("\n"));
  for (int k = 0; k < count(lines); ++k) {
    std::vector<std::string> commands;
    boost::split(commands, lines[k].substr(0, lines[k].find("//")), boost::is_any_of(";"));
    for (const std::string& command : commands)
      if (boost::trim_copy(command) == "Exit")
        throw InputError({file, k + 1},
                         "\"Exit\" would end lenz along with the script. Remove it.");
  }
}

/// Gmsh's parser says "'FILE', line N: cause".
InputError gmsh_error(const std::string& message, const std::string& file) {
  const std::size_t mark = message.find("', line ");
  const std::size_t colon = message.find(':', mark);
  if (colon == std::string::npos)
    return {{file}, "Gmsh cannot mesh this file: " + message + "."};
  return {{message.substr(1, mark - 1), std::atoi(&message[mark + 8])},
          "Gmsh reports: " + boost::trim_copy(message.substr(colon + 1)) + "."};
}

void check_cad(const std::string& file, bool step) {
  const std::string bytes = read_text_file(file);
  if (!step)
    refuse_exit(bytes, file);
  else if (!boost::contains(bytes.substr(0, 200), "ISO-10303-21"))
    throw InputError({file, 1}, "this is not a STEP file, which begins with ISO-10303-21.");
  else if (!boost::contains(bytes, "END-ISO-10303-21"))
    throw InputError({file}, "this STEP file has been cut short.");
}

} // namespace

MeshFile mesh_cad(const std::string& file, const CadMeshing& meshing, const Team& team) {
  std::optional<Scratch> scratch;
  std::string meshed;
  team.on_root([&] {
    check_cad(file, meshing.step);
    meshed = scratch.emplace().path;
    if (const auto error = mesh::with_gmsh([&] { mesh_into(meshed, file, meshing); }))
      throw gmsh_error(*error, file);
  });
  return parse_gmsh(ByteReader::from_root(meshed, file, team), team);
}

} // namespace lenz::input
