// fill_in_help TEMPLATE OUTPUT: puts the core's help in place of each option's @Name@.
#include <wellcentered.h>

#include <cctype>
#include <fstream>
#include <iostream>
#include <iterator>
#include <string>

namespace {

std::string AsSentence(const std::string &help) {
  std::string text;
  for (const char letter : help)
    text += letter == '<' ? "&lt;" : letter == '&' ? "&amp;" : std::string(1, letter);
  text[0] = static_cast<char>(std::toupper(text[0]));
  return text + ".";
}

bool FillIn(std::string &xml, const std::string &name, const char *help) {
  const std::size_t place = xml.find("@" + name + "@");
  if (place == std::string::npos)
    std::cerr << "filters.xml has no property for the option " << name << "\n";
  else
    xml.replace(place, name.size() + 2, AsSentence(help));
  return place != std::string::npos;
}

} // namespace

int main(int argc, char **argv) {
  if (argc != 3)
    return 2;
  std::ifstream source(argv[1]);
  std::string xml(std::istreambuf_iterator<char>(source), {});
  bool isComplete = FillIn(xml, "CoordinateSystem", wc_coordinate_system_help());
  isComplete &= FillIn(xml, "Conserve", wc_conserve_help());
  for (int i = 0; const wc_option_info *option = wc_option(i); i++)
    isComplete &= FillIn(xml, option->name, option->help);
  return isComplete && std::ofstream(argv[2]) << xml << std::flush ? 0 : 1;
}
