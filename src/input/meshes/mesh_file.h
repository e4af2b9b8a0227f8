#pragma once

#include "input/text/byte_reader.h"
#include "lenz/core/error.h"
#include "lenz/geometry/cell_mesh.h"

#include <map>
#include <optional>

namespace lenz::input {

struct ElementType {
  std::string name;   ///< in the plural
  int dimension = -1; ///< -1 if it is not known
  int n_nodes = 0;
  /// None if it cannot be part of a solid or a shell.
  std::optional<geometry::CellKind> kind;
  /// The corners between which the next nodes lie, such as "01 12 20". Any further ones are
  /// ignored.
  std::string edges;
};

/// This rank's share of a mesh as a file holds it. Every rank goes through the whole file, and has
/// all its types and groups. Corners run round each face, the lower face of a cell first.
struct MeshFile {
  struct Element {
    int index = 0; ///< among all the file's
    int type = 0;
    long number = 0;
    int line = 0; ///< 0 in a binary file
    std::vector<geometry::Name> nodes;
  };

  /// Of elements, or else of nodes. Its lists are this rank's shares.
  struct Group {
    std::string name;
    std::optional<long> number;
    std::vector<int> elements;
    std::vector<geometry::Name> nodes;
    // These are of all ranks, once `survey` has run.
    double n_elements = 0;
    double n_nodes = 0;
    int dimension = -1; ///< the highest of its elements
  };

  /// What the groups are: the entities of a geometry, Gmsh's physical groups, or Abaqus's sets.
  enum class Grouping { entities, physical, sets };

  /// In the file's units. What it does not give is 0.
  struct Material {
    std::string name;
    int line = 0;
    double youngs_modulus = 0;
    double poisson_ratio = 0;
    double density = 0;
    bool isotropic = true;
  };

  struct Section {
    int line = 0;
    bool shell = false;
    std::vector<Material> materials; ///< of its layers, as far as the file defines them
  };

  /// What a section gives one element.
  struct Assignment {
    int section = -1;
    double thickness = 0; ///< in the file's unit; 0 if it is not known
    double offset = 0;    ///< of the nodes from the mid-surface along the normal, in thicknesses
  };

  std::string file;
  Communicator comm;
  std::unordered_map<geometry::Name, Vec3> nodes; ///< those whose names this rank keeps
  std::vector<ElementType> types;
  std::vector<Element> elements;
  std::vector<Group> groups;
  Grouping grouping = Grouping::entities;
  /// Whether cells outside the physical groups only help to build the others, as in a script.
  bool has_helpers = false;
  /// Of what the file says and lenz does not apply. They name the file, and all ranks have them.
  std::vector<std::string> warnings;

  // Only an Abaqus file has these.
  std::vector<Section> sections;
  std::vector<Assignment> assignments;        ///< of each element, if there are any sections
  std::vector<geometry::Name> boundary_nodes; ///< this rank's share of those that are held
  int boundary_line = 0;                      ///< of the first card that holds any
  /// By their scope: node n of one is named joint_name(scope, n).
  std::map<int, std::string> instances;

  bool keeps(geometry::Name name) const;
  const ElementType& type_of(int element) const { return types[elements[element].type]; }

  // These are collective.

  /// Completes what some groups say of all ranks.
  void survey(std::vector<Group>& some) const;
  /// A group of all elements.
  Group whole() const;
  /// Of the elements that the ranks pass, the first in the file, without its nodes.
  std::optional<Element> first_of(const std::vector<int>& some) const;
};

/// The first of an element's nodes, in the order of the corners of its reference cell.
template <typename Node>
std::vector<Node> cell_corners(geometry::CellKind kind, const Node* nodes) {
  std::vector<Node> corners(nodes, nodes + count(geometry::reference_cell(kind).corners));
  if (kind == geometry::CellKind::quadrilateral || kind == geometry::CellKind::hexahedron)
    for (int face = 0; face < count(corners); face += 4)
      std::swap(corners[face + 2], corners[face + 3]);
  return corners;
}

/// The same in either order.
inline geometry::Name pair_name(geometry::Name a, geometry::Name b) {
  return geometry::joint_name(std::min(a, b), std::max(a, b));
}

// All of these are collective, and throw an InputError.

/// Gmsh's formats 2.2 and 4.1, as text or binary. Without physical groups, each of the geometry's
/// entities is a group.
MeshFile parse_gmsh(ByteReader bytes, const Communicator& comm);

/// Nodes, elements, sets and sections, with parts placed as their instances say, and nodes merged
/// where constraints tie them to others at the same place.
MeshFile parse_abaqus(ByteReader bytes, const Communicator& comm);

struct CadMeshing {
  bool step = false; ///< a STEP file, whose mesh is in millimetres; else a Gmsh script
  std::optional<double> size;
  int cells_per_turn = 0; ///< on a curved face of a STEP file
};
/// Has Gmsh mesh a file on rank 0. The groups of a STEP file are its entities, by the numbers that
/// Gmsh gives them on opening it.
MeshFile mesh_cad(const std::string& file, const CadMeshing& meshing, const Communicator& comm);

} // namespace lenz::input
