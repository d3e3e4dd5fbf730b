#include "mapper/export/export.hpp"

#include <fmt/core.h>

#include "algebra/functions/names.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/memory.hpp"
#include "mapper/export/derived_graph.hpp"
#include "mapper/export/provenance.hpp"
#include "mapper/export/scan_runner.hpp"

namespace rifd2rme {
namespace {

std::vector<const Statement*> statements_of(const ScanPlan& plan) {
  std::vector<const Statement*> statements;
  for (const Scan& scan : plan.scans) {
    for (const Statement& statement : scan.construct.statements) statements.push_back(&statement);
  }
  for (const DataRule& rule : plan.fixpoint.rules) statements.push_back(&rule.head);
  return statements;
}

void require_default_graph(const ScanPlan& plan) {
  for (const Statement* statement : statements_of(plan)) {
    if (!statement->is_triple() || statement->terms.size() <= Statement::graph) continue;
    throw Error(statement->origin->position,
                fmt::format("{} names a graph, which N-Triples, Turtle and RDF/XML cannot hold",
                            statement->origin->rule->describe()),
                "write N-Quads or TriG: --format nq or --format trig");
  }
}

std::uint64_t expected_rows(const ScanPlan& plan, Database& database) {
  std::uint64_t total = 0;
  for (const Scan& scan : plan.scans) {
    if (scan.table == nullptr) continue;
    total += (scan.stored_rows ? scan.stored_rows->size() : database.estimate_rows(*scan.table)) /
             (scan.construct.sharing == Construct::Sharing::by_key_range ? plan.shard.count : 1);
  }
  return total;
}

void write_parts(ParallelScan& scans, Reader& reader, RunContext& context, DerivedGraph& derived,
                 const Sink& sink) {
  StatementWriter writer(context.options.format, sink);
  for (std::optional<Part> part = scans.next(reader); part;) {
    if (part->of->scan->feeds_fixpoint) {
      derived.read_parts(scans, reader, part);
      continue;
    }
    const std::shared_ptr<const OpenScan> open = part->of;
    RowReader row(*open->scan, open->keys);
    ScanRunner runner(*open->scan, row, context, &writer);
    for (; part && part->of == open; part = scans.next(reader)) {
      for (PartCursor cursor(scans, *part, reader); row.next(cursor);) {
        runner.write_row();
        if (cursor.has_just_reported()) scans.progress().statements += runner.take_count();
      }
      scans.progress().statements += runner.take_count();
    }
    row.add_findings(context.findings);
    runner.add_findings(context.findings);
  }
  writer.flush();
}

void write_spilled_statements(RunContext& context, const Sink& sink, Progress& progress) {
  if (!context.seen.finish()) return;
  release_free_memory();
  progress.is_deduplicating = true;
  // Each of them may have a file open for each of its partitions.
  const std::size_t threads = std::min<std::size_t>(context.options.threads, 4);
  WorkerPool workers;
  const auto write_own_share = [&] {
    StatementWriter writer(context.options.format, [&](std::string_view block) {
      workers.stop_if_failed();
      sink(block);
      progress.statements += static_cast<std::uint64_t>(std::ranges::count(block, '\n'));
    });
    context.seen.drain(context.options.memory / threads,
                       [&](std::string_view line) { writer.write_line(line); });
    writer.flush();
  };
  workers.run([&] {
    workers.add(threads - 1, write_own_share);
    write_own_share();
  });
}

}  // namespace

Abbreviations abbreviations_for(const std::vector<const Statement*>& statements,
                                const Prefixes& preferred) {
  Abbreviations result;
  result.cover(datatype_iri(Datatype::integer), preferred);
  for (const Statement* statement : statements) {
    for (const Expression& term : statement->terms) {
      const Value& named =
          term.is_call_of(vocabulary::literal) ? term.arguments[1].constant() : term.constant();
      if (named.is_iri() && named.text() != ns::rdf("type")) result.cover(named.text(), preferred);
    }
  }
  return result;
}

std::uint64_t export_rdf(const ScanPlan& plan, Database& database, const RunOptions& options,
                         const Sink& sink, Diagnostics& diagnostics) {
  if (!has_graphs(options.format)) require_default_graph(plan);
  RunContext context{options,
                     {},
                     StatementSet(options.provenance ? options.memory / 2 : options.memory),
                     {},
                     plan.shard};
  Progress unwatched;
  Progress& progress = options.progress != nullptr ? *options.progress : unwatched;
  ParallelScan scans(plan, database, options.threads, progress);
  std::optional<Provenance> provenance;
  if (options.provenance)
    context.observe = std::bind_front(&Provenance::add,
                                      &provenance.emplace(options.provenance, options.memory / 2));
  if (options.progress != nullptr) progress.expected_rows = expected_rows(plan, database);
  if (is_terse(options.format)) {
    context.abbreviations = abbreviations_for(statements_of(plan), options.prefixes);
    sink(context.abbreviations.declarations());
  }
  {
    DerivedGraph derived(plan.fixpoint, context);
    scans.run([&](Reader& reader) { write_parts(scans, reader, context, derived, sink); },
              diagnostics);
    derived.derive(database, diagnostics);
    progress.statements += derived.write(sink);
  }
  if (provenance) provenance->finish();
  write_spilled_statements(context, sink, progress);
  context.findings.report(diagnostics);
  return progress.statements;
}

}  // namespace rifd2rme
