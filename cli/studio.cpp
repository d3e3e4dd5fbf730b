// rifd2rme studio: edit rules in a browser, and watch every stage.
#include <fmt/core.h>

#include <set>

#include "api/session.hpp"
#include "cli/session_options.hpp"
#include "cli/signals.hpp"
#include "database/open.hpp"
#include "kb/support/confinement.hpp"
#include "web/studio/studio_server.hpp"
#include "web/studio/worker.hpp"

namespace rifd2rme {
namespace {

constexpr Option studio_port{"port", "N", "The port on 127.0.0.1. Else any that is free."};
constexpr Option rival_option{"compare", "MAPPING", "One more mapping to compare with. Repeatable.",
                              '\0', true};
constexpr Option preview_rows{"rows", "N", "How many rows of each table to preview (100)."};
constexpr Option patience_option{"timeout", "DURATION", "The longest that one run may take (10s)."};
constexpr Option worker_option{"worker", "",
                               "For the studio's own use: answer one request of its page."};

constexpr Option readable_option{"may-read", "PATH",
                                 "A file or a folder that edited rules may name, beside those that "
                                 "the mapping names at the start. Repeatable.",
                                 '\0', true};
/// Far above what a mapping needs, and reached in a moment by one that loops.
constexpr std::uint64_t studio_firings = 100'000;

StudioSubject subject_of(const Invocation& invocation) {
  StudioSubject subject{
      invocation.operands, invocation.values(rival_option), session_options(invocation),
      std::min<std::uint64_t>(invocation.count(preview_rows).value_or(100), INT32_MAX)};
  if (subject.mapping.empty()) subject.mapping = {"direct"};
  subject.rivals.insert(subject.rivals.end(), {"direct", "augmented", ""});
  if (subject.mapping == std::vector{subject.rivals.front()})
    std::swap(subject.rivals[0], subject.rivals[1]);
  subject.options.limits.firings = invocation.count(option::max_firings).value_or(studio_firings);
  subject.options.print = nullptr;
  return subject;
}

/// All that the command line names, and that the stored mappings lead to.
std::set<std::string> readable_files(const StudioSubject& subject) {
  const SessionOptions& options = subject.options;
  std::set<std::string> files(subject.mapping.begin(), subject.mapping.end());
  for (const auto* named :
       {&subject.rivals, &options.inference.rule_files, &options.inference.ontologies})
    files.insert(named->begin(), named->end());
  for (const auto* named : {&options.imports, &options.database.files.sources}) {
    for (const auto& [name, file] : *named) files.insert(file);
  }
  files.insert({options.source.value_or(""), options.inference.entailment.value_or("")});
  std::vector<std::vector<std::string>> mappings{subject.mapping};
  for (const std::string& rival : subject.rivals) mappings.push_back({rival});
  for (const std::vector<std::string>& mapping : mappings) {
    Diagnostics shown_by_the_page;
    shown_by_the_page.collect([&] {
      for (std::string& file : Session(mapping, options, shown_by_the_page).inputs())
        files.insert(std::move(file));
    });
  }
  std::erase_if(files,
                [](const std::string& file) { return file.empty() || is_server_source(file); });
  return files;
}

std::vector<std::string> worker_command(const Invocation& invocation,
                                        const StudioSubject& subject) {
  std::vector<std::string> words{"/proc/self/exe", "studio", "--worker"};
  for (const std::string& file : readable_files(subject))
    words.push_back(fmt::format("--{}={}", readable_option.name, file));
  for (const auto& [name, values] : invocation.options) {
    for (const std::string& value : values)
      words.push_back(fmt::format("--{}{}{}", name, value.empty() ? "" : "=", value));
  }
  words.emplace_back("--");
  words.insert(words.end(), invocation.operands.begin(), invocation.operands.end());
  return words;
}

ExitStatus studio(const Invocation& invocation, Diagnostics& /*diagnostics*/) {
  const StudioSubject subject = subject_of(invocation);
  const auto patience = invocation.duration(patience_option).value_or(std::chrono::seconds(10));
  if (invocation.has(worker_option)) {
    confine_worker(patience);
    const std::string request = read_bytes("/dev/stdin");
    confine_reading(invocation.values(readable_option));
    write_result({}, {}, answer_request(request, subject));
    return ExitStatus::success;
  }
  // Errors in the files are for the page to show, but a file that is not there is a mistake here.
  for (const std::vector<std::string>& names : {subject.mapping, invocation.values(rival_option)}) {
    for (const std::string& name : names) open_rules(name);
  }
  let_rounds_finish();
  const StudioServer server(
      {invocation.port(studio_port).value_or(0), worker_command(invocation, subject), patience});
  write_result({}, {}, fmt::format("open {}\n", server.url()));
  while (pause_unless_cancelled(std::chrono::hours(1))) {
  }
  return ExitStatus::success;
}

}  // namespace

Command studio_command() {
  return {.name = "studio",
          .operands = "[MAPPING...]",
          .min_operands = 0,
          .summary = "Edit rules in a browser, and watch every stage",
          .description =
              "Prints an address to open, and runs until it is interrupted. With no mapping it "
              "opens direct, and with no "
              "database the university sample. A file is written only when you save it.",
          .options = with_mapping_options({studio_port, rival_option, preview_rows, patience_option,
                                           option::on_error, option::skolem, readable_option,
                                           worker_option}),
          .examples =
              "rifd2rme studio\n"
              "rifd2rme studio university.rif\n"
              "rifd2rme studio my-rules.rifps --db shop.db --compare mapping.ttl",
          .run = studio};
}

}  // namespace rifd2rme
