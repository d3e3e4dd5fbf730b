// transcript_runner PAGE FOLDER: runs the examples of a Markdown page in a copy of FOLDER.
// docs/testing.md describes the format. With RIFD2RME_RECORD set, it rewrites the page instead.
#include <fmt/core.h>

#include <cstdlib>
#include <fstream>
#include <span>

#include "kb/support/text.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::test {
namespace {

class Transcript {
 public:
  Transcript(const std::string& page, const Workspace& workspace)
      : lines_(split(page, "\n")), workspace_(&workspace) {}

  /// The page, with what the commands print now in place of what it says they print.
  std::string replay() {
    while (at_ < lines_.size()) {
      const std::string_view line = copy_line();
      if (line == "```console") {
        while (lines_.at(at_) != "```") run_command();
      } else if (line.starts_with("```") && line.find(" file=") != std::string_view::npos) {
        std::string text;
        while (lines_.at(at_) != "```") text.append(copy_line()).append("\n");
        workspace_->write(std::string(line.substr(line.find('=') + 1)), text);
      }
    }
    result_.pop_back();
    return result_;
  }

  std::size_t commands = 0;
  std::string skipped;

 private:
  std::string_view copy_line() {
    result_.append(lines_[at_]).append("\n");
    return lines_[at_++];
  }

  void run_command() {
    if (!lines_[at_].starts_with("$ "))
      throw std::runtime_error(fmt::format("line {} is no command", at_ + 1));
    std::string command(copy_line().substr(2));
    while (command.ends_with('\\')) command.append("\n").append(copy_line());
    while (lines_.at(at_) != "```" && !lines_[at_].starts_with("$ ")) ++at_;
    if (!skipped.empty()) return;

    const Outcome outcome =
        workspace_->shell(fmt::format("cd {} || exit; exec 2>&1\n{}", folder_, command));
    if (command.starts_with("cd ")) folder_ += '/' + command.substr(3);
    if (outcome.status == skipped_status) skipped = "skipped: " + outcome.output;
    result_ += outcome.output;
    if (!result_.ends_with('\n')) result_ += '\n';
    if (outcome.status != 0) result_ += fmt::format("[exit status {}]\n", outcome.status);
    ++commands;
  }

  std::vector<std::string_view> lines_;
  const Workspace* workspace_;
  std::size_t at_ = 0;
  std::string folder_ = ".";
  std::string result_;
};

int check_page(const std::string& path, const std::filesystem::path& folder) {
  const std::string page = read_file(path);
  const Workspace workspace;
  // The manual's examples start at the root of a checkout, and a case's in its own folder.
  const bool is_case = std::filesystem::exists(folder / "test.md");
  std::filesystem::copy(folder, is_case ? workspace.path() : workspace.path() / folder.filename(),
                        std::filesystem::copy_options::recursive);
  Transcript transcript(page, workspace);
  const std::string actual = transcript.replay();
  if (!transcript.skipped.empty()) {
    fmt::print("{}", transcript.skipped);
    return skipped_status;
  }
  if (std::getenv("RIFD2RME_RECORD") != nullptr) {
    std::ofstream(path, std::ios::binary) << actual;
  } else if (actual != page) {
    workspace.write("actual", actual);
    fmt::print("{}", workspace.shell(fmt::format("diff -u {} actual", shell_word(path))).output);
    return EXIT_FAILURE;
  }
  fmt::print("{} ran\n", count_of(transcript.commands, "command"));
  return transcript.commands == 0 ? EXIT_FAILURE : EXIT_SUCCESS;
}

}  // namespace
}  // namespace rifd2rme::test

int main(int count, char** words) try {
  const std::vector<std::string> arguments(words, words + count);
  return rifd2rme::test::check_page(std::filesystem::absolute(arguments.at(1)), arguments.at(2));
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return EXIT_FAILURE;
}
