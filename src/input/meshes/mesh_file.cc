#include "mesh_file.h"

#include "lenz/mesh/post.h"

namespace lenz::input {

bool MeshFile::keeps(geometry::Name name) const {
  return mesh::keeper_of(name, comm) == comm.rank();
}

void MeshFile::survey(std::vector<Group>& some) const {
  // A column for each group: its nodes, and then its elements of each dimension from -1 on.
  Matrix counts = Matrix::Zero(6, count(some));
  for (int g = 0; g < count(some); ++g) {
    counts(0, g) = count(some[g].nodes);
    for (const int element : some[g].elements)
      ++counts(type_of(element).dimension + 2, g);
  }
  counts = comm.sum(std::move(counts));
  for (int g = 0; g < count(some); ++g) {
    some[g].n_nodes = counts(0, g);
    some[g].n_elements = counts.col(g).tail<5>().sum();
    for (int dimension = 0; dimension <= 3; ++dimension)
      if (counts(dimension + 2, g) > 0)
        some[g].dimension = dimension;
  }
}

MeshFile::Group MeshFile::whole() const {
  std::vector<Group> one(1);
  one[0].elements.resize(elements.size());
  std::iota(one[0].elements.begin(), one[0].elements.end(), 0);
  survey(one);
  return std::move(one[0]);
}

std::optional<MeshFile::Element> MeshFile::first_of(const std::vector<int>& some) const {
  std::vector<std::array<long, 4>> firsts;
  if (!some.empty()) {
    const Element& own = elements[*std::min_element(some.begin(), some.end())];
    firsts.push_back({own.index, own.type, own.number, own.line});
  }
  firsts = comm.gather(firsts);
  if (firsts.empty())
    return std::nullopt;
  const auto [index, type, number, line] = *std::min_element(firsts.begin(), firsts.end());
  return Element{static_cast<int>(index), static_cast<int>(type), number, static_cast<int>(line)};
}

} // namespace lenz::input
