// rifd2rme run: writes the RDF.
#include <unistd.h>

#include "api/outputs.hpp"
#include "cli/file_watch.hpp"
#include "cli/progress_line.hpp"
#include "cli/session_options.hpp"
#include "cli/signals.hpp"
#include "kb/support/block_output.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr Option format_option{"format", "nt|nq|ttl|trig|jsonld|rdf",
                               "N-Triples, N-Quads, Turtle, TriG, JSON-LD or RDF/XML. Else by the "
                               "output's extension, else nq."};
constexpr Option compress{"compress", "none|gzip|zstd",
                          "Else by the output's extension: .gz or .zst."};
constexpr Option provenance_option{
    "provenance", "FILE",
    "Also write which rules made each triple, as reified statements in N-Triples."};

constexpr Option watch_option{
    "watch", "", "Run again whenever a file of the mapping or its data changes, until Ctrl-C."};

Compression chosen_compression(const Invocation& invocation) {
  const std::optional<std::string> name = invocation.choice(compress);
  if (!name) return compression_of(invocation.value(option::output).value_or(""));
  return name == "none" ? Compression::none
                        : (name == "gzip" ? Compression::gzip : Compression::zstd);
}

bool shows_progress(const Invocation& invocation) {
  const bool shares_terminal =
      invocation.value(option::output).value_or("-") == "-" && isatty(STDOUT_FILENO) != 0;
  return isatty(STDERR_FILENO) != 0 && !shares_terminal && !invocation.has(option::quiet);
}

Format chosen_format(const Invocation& invocation) {
  return format_for(invocation.value(format_option), invocation.value(option::output).value_or(""));
}

/// Gives the number of statements.
std::uint64_t run_once(const Invocation& invocation, Diagnostics& diagnostics, FileWatch* watch) {
  ExportOptions options{chosen_format(invocation)};
  const Compression compression = chosen_compression(invocation);
  Session session = open_session(invocation, diagnostics);
  const std::vector<std::string> inputs = session.inputs();
  if (watch != nullptr) watch->add(inputs);
  diagnostics.stop_on_errors();
  BlockOutput output(output_path(invocation, inputs), compression);

  std::optional<BlockOutput> provenance;
  if (invocation.has(provenance_option)) {
    const std::string path = output_path(invocation, inputs, provenance_option);
    if (path == invocation.value(option::output).value_or("-"))
      throw UsageError("--provenance needs a file of its own");
    provenance.emplace(path, compression_of(path));
    options.provenance = [&](std::string_view block) { provenance->write(block); };
  }

  std::optional<ProgressLine> progress;
  if (shows_progress(invocation)) options.watch = [&] { return &progress.emplace().progress(); };
  const std::uint64_t count =
      session.write(options, [&](std::string_view block) { output.write(block); });
  if (provenance) provenance->commit();
  output.commit();
  if (progress) progress->summarise(output.size());
  return count;
}

ExitStatus run(const Invocation& invocation, Diagnostics& diagnostics) {
  if (!invocation.has(watch_option)) {
    run_once(invocation, diagnostics, nullptr);
    return ExitStatus::success;
  }
  // A wrong option ends the command, and a fault in a file only its round.
  chosen_format(invocation);
  chosen_compression(invocation);
  const SessionOptions options = session_options(invocation);
  let_rounds_finish();
  FileWatch watch;
  watch.add(invocation.operands);
  watch.add(options.inference.rule_files);
  watch.add(options.inference.ontologies);
  do {
    Diagnostics of_round;
    std::uint64_t count = 0;
    const bool has_written =
        of_round.collect([&] { count = run_once(invocation, of_round, &watch); });
    for (const Diagnostic& one : of_round.all()) {
      if (one.position.file) watch.add({one.position.file->name()});
    }
    report(of_round, invocation);
    if (!invocation.has(option::quiet))
      print_to_standard_error(
          "rifd2rme: " + (has_written ? "wrote " + count_of(count, "statement") : "failed") +
          "; waiting for a change\n");
  } while (watch.wait_for_change());
  return ExitStatus::success;
}

}  // namespace

Command run_command() {
  return {.name = "run",
          .operands = "MAPPING...",
          .summary = "Write the RDF of a database",
          .description =
              "MAPPING is a file of RIF rules, in XML or presentation syntax, a file of R2RML, "
              "RML, YARRRML or .obda, a selection file, "
              "or a built-in rule base: "
              "augmented (the paper's rules) or direct (the W3C Direct Mapping). Several combine, "
              "and rdfs, owl and shacl add an ontology or shapes.",
          .options = with_mapping_options(
              {option::output, format_option, compress, option::on_error, option::skolem,
               option::graph_per_pivot, provenance_option, option::threads, option::memory,
               option::shard, option::snapshot, option::schema_only, watch_option}),
          .examples =
              "rifd2rme run university.rif\n"
              "rifd2rme run direct --db shop.db --base http://shop.example/ -o shop.nt\n"
              "rifd2rme run mapping.ttl --db postgresql://reader@localhost/shop -o shop.nq.zst\n"
              "rifd2rme run augmented my-rules.rif --db shop.db --exclude 'log_*' --format ttl",
          .run = run};
}

}  // namespace rifd2rme
