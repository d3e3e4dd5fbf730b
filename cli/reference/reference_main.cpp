// rifd2rme_reference MAN BASH ZSH: writes those three files. The build runs it.
#include <iostream>

#include "cli/reference/reference.hpp"
#include "kb/support/output_file.hpp"

int main(int count, char** arguments) try {
  const std::vector<std::string> paths(arguments + 1, arguments + count);
  std::size_t number = 0;
  for (const auto write : {rifd2rme::write_man_page, rifd2rme::write_bash_completion,
                           rifd2rme::write_zsh_completion}) {
    rifd2rme::OutputFile file(paths.at(number++));
    file.write(write(rifd2rme::all_commands()));
    file.commit();
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
