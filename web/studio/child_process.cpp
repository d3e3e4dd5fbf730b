#include "web/studio/child_process.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <thread>

#include "kb/support/diagnostics.hpp"
#include "kb/support/file_descriptor.hpp"

namespace rifd2rme {
namespace {

std::string whole_text_of(const FileDescriptor& file) {
  std::string text(static_cast<std::size_t>(lseek(file.number(), 0, SEEK_END)), '\0');
  text.resize(file.read(text.data(), text.size(), 0));
  return text;
}

}  // namespace

// Files in place of pipes let neither side wait for the other.
ChildResult run_child(std::vector<std::string> command, std::string variable,
                      std::string_view input, const std::function<bool()>& must_stop) {
  const std::array files{FileDescriptor::temporary(), FileDescriptor::temporary(),
                         FileDescriptor::temporary()};
  files[0].write(input);
  lseek(files[0].number(), 0, SEEK_SET);

  std::vector<char*> words;
  words.reserve(command.size() + 1);
  for (std::string& word : command) words.push_back(word.data());
  words.push_back(nullptr);
  std::vector<char*> variables;
  if (!variable.empty()) variables.push_back(variable.data());
  for (char** inherited = environ; *inherited != nullptr; ++inherited)
    variables.push_back(*inherited);
  variables.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  int stream = 0;
  for (const FileDescriptor& file : files)
    posix_spawn_file_actions_adddup2(&actions, file.number(), stream++);
  pid_t child = 0;
  const int fault =
      posix_spawnp(&child, words[0], &actions, nullptr, words.data(), variables.data());
  posix_spawn_file_actions_destroy(&actions);
  if (fault == ENOENT) return {ChildResult::End::missing};
  if (fault != 0) throw system_failure("cannot run " + command[0], fault);

  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (must_stop()) {
      kill(child, SIGKILL);
      waitpid(child, &status, 0);
      return {ChildResult::End::stopped};
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  return {status == 0 ? ChildResult::End::success : ChildResult::End::failure,
          whole_text_of(files[1]), whole_text_of(files[2])};
}

}  // namespace rifd2rme
