#include "model/msh2.h"

#include <ElementType.h>
#include <MElement.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <iomanip>
#include <map>

namespace wc {
namespace {

class Msh2File {
public:
  explicit Msh2File(const std::string &path) : file(path, std::ios::binary) {
    std::string title, version;
    file >> std::setw(20) >> title >> std::setw(20) >> version >> isBinary;
    if (title != "$MeshFormat" || version[0] != '2')
      file.setstate(std::ios::failbit);
  }

  bool findSection(const std::string &title) {
    for (std::string line; std::getline(file, line);)
      if (line.rfind(title, 0) == 0)
        return true;
    return false;
  }

  int readCount() {
    int count = 0;
    file >> count;
    file.ignore(2, '\n');
    return count;
  }

  int read() {
    std::int32_t number = 0;
    if (isBinary)
      file.read(reinterpret_cast<char *>(&number), sizeof number);
    else
      file >> number;
    return number;
  }

  std::ifstream file;
  bool isBinary = false;
};

} // namespace

bool isPeriodicMsh2(const std::string &path) {
  return Msh2File(path).findSection("$Periodic");
}

bool splitsEntityAmongGroups(const std::string &path) {
  Msh2File in(path);
  if (!in.findSection("$Elements"))
    return false;
  // By dimension, entity and group, a sum over the elements that does not depend on their order.
  std::map<std::array<int, 3>, std::uint64_t> members;
  int type = 0, labelCount = 0, inBlock = 0;
  for (int left = in.readCount(); left > 0 && in.file; left--, inBlock--) {
    if (in.isBinary && inBlock <= 0) {
      type = in.read();
      inBlock = in.read();
      labelCount = in.read();
    }
    in.read();
    if (!in.isBinary) {
      type = in.read();
      labelCount = in.read();
    }
    if (!in.file || type < 1 || type > MSH_MAX_NUM)
      return false;
    std::array<int, 2> labels{};
    for (int i = 0; i < labelCount && in.file; i++)
      if (const int label = in.read(); i < 2)
        labels[i] = label;
    std::uint64_t product = 1;
    for (unsigned i = MElement::getInfoMSH(type); i > 0; i--)
      product *= 2 * static_cast<std::uint64_t>(in.read()) + 1;
    members[{ElementType::getDimension(type), labels[1], labels[0]}] += product;
  }
  const auto differ = [](const auto &a, const auto &b) {
    return a.first[0] == b.first[0] && a.first[1] == b.first[1] && a.second != b.second;
  };
  return std::adjacent_find(members.begin(), members.end(), differ) != members.end();
}

} // namespace wc
