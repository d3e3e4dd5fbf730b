#include "tests/support/workspace.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "kb/support/text.hpp"

namespace rifd2rme::test {

namespace fs = std::filesystem;

Workspace::Workspace() {
  std::string name = (fs::temp_directory_path() / "rifd2rme-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  root_ = name;
  path_ = root_ / "work";
  fs::create_directory(path_);
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::remove_all(root_, ignored);
}

void Workspace::write(const std::string& name, std::string_view text) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << text;
}

Outcome Workspace::shell(const std::string& command) const {
  std::string script = fmt::format(
      "exec </dev/null >{0}/output 2>{0}/errors; cd {0}/work; set -o pipefail; unset RIFD2RME_DB "
      "RIFD2RME_PASSWORD RIFD2RME_SNAPSHOT\n"
      "export LC_ALL=C PATH={1}:{2}/tests/support/bin:$PATH SOURCE={2} SHARED={3}\n{4}",
      shell_word(root_.string()), shell_word(fs::path(RIFD2RME_PROGRAM).parent_path().string()),
      shell_word(source_folder().string()), shell_word(shared_folder().string()), command);
  std::string bash = "bash";
  std::string flag = "-c";
  std::array<char*, 4> words{bash.data(), flag.data(), script.data(), nullptr};
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, "bash", nullptr, nullptr, words.data(), environ) != 0 ||
      waitpid(child, &status, 0) < 0) {
    throw std::runtime_error("cannot run bash");
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          read_file(root_ / "output"), read_file(root_ / "errors")};
}

Outcome Workspace::rifd2rme(const std::vector<std::string>& arguments) const {
  std::string command = "exec rifd2rme";
  for (const std::string& argument : arguments) command += ' ' + shell_word(argument);
  return shell(command);
}

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

std::string shell_word(std::string_view text) {
  return '\'' + replace_all(text, "'", R"('\'')") + '\'';
}

fs::path source_folder() { return RIFD2RME_SOURCE; }

fs::path shared_folder() {
  const char* chosen = std::getenv("RIFD2RME_SHARED");
  return chosen != nullptr ? fs::path(chosen) : source_folder().parent_path() / "shared";
}

}  // namespace rifd2rme::test
