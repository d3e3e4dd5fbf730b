#include "mapper/export/derived_graph.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>

#include "algebra/planner.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"
#include "mapper/explain/proof.hpp"
#include "mapper/export/input_reader.hpp"

namespace rifd2rme {
namespace {

using fixpoint::RowNumber;
using fixpoint::RowRange;
using fixpoint::TermId;
using fixpoint::TupleTable;

/// Those of the background are not written.
std::vector<RowRange> written_rows(const TupleTable& table) {
  if (!table.is_of_triples()) return {};
  return {{0, table.rows_before(fixpoint::background_round)},
          {table.rows_before(fixpoint::background_round + 1), table.rows().size()}};
}

constexpr RowNumber rows_a_task = 1 << 15;
using WritingTask = std::pair<const TupleTable*, RowRange>;

std::vector<WritingTask> writing_tasks(const fixpoint::TupleStore& store) {
  std::vector<WritingTask> tasks;
  for (const TupleTable& table : store.tables()) {
    for (auto [first, end] : written_rows(table)) {
      while (first < end) {
        const RowNumber count = std::min(rows_a_task, end - first);
        tasks.emplace_back(&table, RowRange{first, first + count});
        first += count;
      }
    }
  }
  return tasks;
}

/// Makes lines of the rows of one table of triples.
class LineWriter {
 public:
  LineWriter(const TupleTable& table, const fixpoint::Dictionary& terms, Format format)
      : table_(&table), terms_(&terms), format_(format) {
    for (std::size_t position = 0; position < table.fixed().size(); ++position) {
      if (table.fixed()[position] != 0) texts_.at(position) = terms.text(table.fixed()[position]);
    }
  }

  /// False, and nothing is added, if the row is no RDF.
  bool append(RowNumber row, ByteBuffer& out) {
    const fixpoint::Columns& positions = table_->positions();
    for (std::size_t column = 0; column < positions.size(); ++column)
      texts_[positions[column]] = terms_->text(table_->rows()[row][column]);
    const auto& [subject, predicate, object, graph] = texts_;
    if (!is_resource(subject) || predicate.front() != '<' ||
        (!graph.empty() && !is_resource(graph)))
      return false;
    if (object.front() == '(')
      throw Error(
          fmt::format("an object of {} is a list that its rule takes out of another", predicate),
          "rm:each gives the items of a list one by one");
    constexpr std::size_t punctuation = 16;
    char* end =
        out.reserve(subject.size() + predicate.size() + object.size() + graph.size() + punctuation);
    const bool in_braces = !graph.empty() && format_ == Format::trig;
    if (in_braces) end = put(put(end, graph), "{");
    end = put(put(put(end, subject), predicate), object);
    if (!graph.empty() && !in_braces) end = put(end, graph);
    end = put(end, ".");
    if (in_braces) end = put(end, "}");
    *(end - 1) = '\n';
    out.commit(end);
    return true;
  }

 private:
  static bool is_resource(std::string_view term) {
    return term.front() == '<' || term.front() == '_';
  }
  /// With a space after it.
  static char* put(char* out, std::string_view text) {
    std::memcpy(out, text.data(), text.size());
    out[text.size()] = ' ';
    return out + text.size() + 1;
  }

  const TupleTable* table_;
  const fixpoint::Dictionary* terms_;
  Format format_;
  std::array<std::string_view, 4> texts_;
};

}  // namespace

DerivedGraph::DerivedGraph(const Fixpoint& plan, RunContext& context,
                           std::function<void(std::size_t)> watch)
    : plan_(&plan),
      context_(&context),
      watch_(std::move(watch)),
      store_(plan, context.options.threads) {}

template <typename Read>
void DerivedGraph::with_reader(const Scan& scan, const RowReader& row, const Read& read) {
  InputReader::Observer observe;
  if (context_->observe) observe = std::bind_front(&DerivedGraph::tell_observer, this);
  InputReader reader(scan, row, *context_, store_, std::move(observe));
  read(reader);
  std::set<const ExecutableRule*> beyond_rdf = reader.finish();
  const std::scoped_lock lock(mutex_);
  beyond_rdf_.merge(beyond_rdf);
}

void DerivedGraph::read_parts(ParallelScan& scans, Reader& reader, std::optional<Part>& part) {
  const std::shared_ptr<const OpenScan> open = part.value().of;
  RowReader row(*open->scan, open->keys);
  with_reader(*open->scan, row, [&](InputReader& facts) {
    for (; part && part->of == open; part = scans.next(reader)) {
      for (PartCursor cursor(scans, *part, reader); row.next(cursor);) {
        facts.read_row();
        if (watch_ && cursor.has_just_reported()) watch_(store_.bytes());
      }
    }
  });
}

bool DerivedGraph::read_rows(const Scan& scan, Cursor& cursor, std::uint64_t max_rows) {
  RowReader row(scan);
  std::uint64_t count = 0;
  with_reader(scan, row, [&](InputReader& facts) {
    while (row.next(cursor) && ++count <= max_rows) facts.read_row();
  });
  return count <= max_rows;
}

void DerivedGraph::load(Database& database, Diagnostics& diagnostics) {
  const ScanPlan inputs = optimise({.fixpoint = {.inputs = plan_->inputs}}, database,
                                   {context_->options.memory, {}, DataFacts::Effort::ranges});
  Progress progress;
  ParallelScan scans(inputs, database, 1, progress);
  scans.run(
      [&](Reader& reader) {
        for (std::optional<Part> part = scans.next(reader); part;) read_parts(scans, reader, part);
      },
      diagnostics);
  derive(database, diagnostics);
}

void DerivedGraph::derive(Database& database, Diagnostics& diagnostics) {
  const RunOptions& options = context_->options;
  const fixpoint::EvaluationOutcome outcome =
      evaluate(*plan_, store_, {options.threads, options.max_facts, options.skip_errors, watch_});
  for (const fixpoint::RuleFault& fault : outcome.faults) report(fault, database);
  for (const DataRule* rule : outcome.beyond_rdf) beyond_rdf_.insert(rule->head.origin);
  for (const ExecutableRule* rule : beyond_rdf_) warn_of_unwritten_conclusions(*rule, diagnostics);
  for (const DataRule& rule : plan_->rules) {
    if (!context_->observe || !rule.head.is_triple()) continue;
    for_each_conclusion(rule, store_, [&](const std::vector<TermId>& terms) {
      const auto value = [&](std::size_t position) {
        return store_.terms().value(terms[position]);
      };
      if (terms.size() > Statement::graph ||
          !plan_->owner->has_triple(value(0), value(1), value(2)))
        tell_observer(terms, rule.head);
    });
  }
}

void DerivedGraph::report(const fixpoint::RuleFault& fault, Database& database) {
  const std::string rows = Prover(*plan_, store_, database).rows_behind(fault.premises);
  const DataFault described{&fault.rule->head, SIZE_MAX,
                            fmt::format("{}: {}", rows.empty() ? "no table" : rows, fault.message)};
  if (!context_->options.skip_errors) throw described.error();
  context_->findings.add(described.finding(), nullptr, fault.count, described.text);
}

void DerivedGraph::tell_observer(const std::vector<TermId>& terms, const Statement& statement) {
  if (!store_.terms().text(terms[Statement::predicate]).starts_with('<')) return;
  std::array<ByteBuffer, 4> texts;
  for (std::size_t position = 0; position < terms.size(); ++position) {
    if (position != Statement::object && fixpoint::Dictionary::is_literal_or_list(terms[position]))
      return;
    texts.at(position).append(store_.terms().text(terms[position]));
  }
  const WrittenTerms written{texts.data(), &texts[1], &texts[2],
                             terms.size() > Statement::graph ? &texts[3] : nullptr};
  ByteBuffer line;
  append_line(line, written, context_->options.format);
  if (is_of_shard(line.view(), context_->shard)) context_->observe(written, statement);
}

std::uint64_t DerivedGraph::write(const Sink& sink) {
  constexpr std::size_t block_size = std::size_t{256} << 10U;
  for (TupleTable& table : store_.tables()) table.close();
  const std::vector<WritingTask> tasks = writing_tasks(store_);
  std::atomic<std::size_t> next_task = 0;
  std::atomic<std::uint64_t> total = 0;
  WorkerPool workers;
  const auto work = [&] {
    ByteBuffer block;
    for (std::size_t task = 0; (task = next_task++) < tasks.size();) {
      workers.stop_if_failed();
      stop_if_cancelled();
      LineWriter lines(*tasks[task].first, store_.terms(), context_->options.format);
      std::uint64_t count = 0;
      for (RowNumber row = tasks[task].second.first; row < tasks[task].second.end; ++row) {
        const std::size_t start = block.size();
        if (!lines.append(row, block)) continue;
        const bool is_own =
            context_->shard.count == 1 || is_of_shard(block.view().substr(start), context_->shard);
        if (!is_own) block.truncate(start);
        count += static_cast<std::uint64_t>(is_own);
        if (block.size() < block_size) continue;
        sink(block.view());
        block.clear();
      }
      total += count;
    }
    if (block.size() != 0) sink(block.view());
  };
  std::uint64_t rows = 0;
  for (const auto& [table, range] : tasks) rows += range.end - range.first;
  workers.run([&] {
    if (rows > rows_a_task) workers.add(context_->options.threads - 1, work);
    work();
  });
  return total;
}

// A group has the triples of some subjects, which are chosen by their hash.
void DerivedGraph::for_each_group(const Sink& visit) {
  constexpr std::size_t usual_rows = 256;
  ByteBuffer lines;
  for (TupleTable& table : store_.tables()) {
    table.close();
    std::vector<std::vector<RowNumber>> groups(
        std::bit_ceil(1 + (table.rows().size() / usual_rows)));
    for (const auto [first, end] : written_rows(table)) {
      for (RowNumber row = first; row < end; ++row) {
        const std::string_view subject = store_.terms().text(table.rows()[row][Statement::subject]);
        groups[XXH3_64bits(subject.data(), subject.size()) & (groups.size() - 1)].push_back(row);
      }
    }
    for (const std::vector<RowNumber>& group : groups) {
      if (group.empty()) continue;
      stop_if_cancelled();
      LineWriter writer(table, store_.terms(), Format::n_quads);
      lines.clear();
      for (const RowNumber row : group) writer.append(row, lines);
      if (lines.size() != 0) visit(lines.view());
    }
  }
}

}  // namespace rifd2rme
