// Only chunks whose hash is unknown are turned into statements. Those are set against the
// statements of the chunks that were not met again. A chunk that stays matters only for statements
// that may repeat, since it cannot hold one that was proved to come once.
#include "changes/comparison/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "algebra/execution/parallel_scan.hpp"
#include "algebra/printing.hpp"
#include "changes/comparison/chunker.hpp"
#include "changes/identity.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/support/build_identity.hpp"
#include "kb/support/zstd_frame.hpp"
#include "mapper/export/derived_graph.hpp"
#include "mapper/export/line_maker.hpp"

namespace rifd2rme {
namespace {

std::string distinct_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for_each_line(text, [&](std::string_view line) { lines.push_back(line); });
  std::ranges::sort(lines);
  lines.erase(std::ranges::unique(lines).begin(), lines.end());
  std::string result;
  for (const std::string_view line : lines) result += line;
  return result;
}

class Comparison {
 public:
  Comparison(const ScanPlan& plan, const Dialect& dialect, const RunOptions& options,
             StateFile& state)
      : plan_(&plan),
        state_(&state),
        memory_(options.memory),
        context_{options, {}, StatementSet(0), {}, {}},
        derived_(plan.fixpoint, context_),
        known_(state.begin()),
        is_met_(known_.size()),
        results_(plan.scans.size()) {
    for (const auto& [hash, id] : known_) last_old_id_ = std::max(last_old_id_, id);
    for (const Scan& scan : plan.scans) {
      queries_.push_back(text_hash(scan.table == nullptr ? "" : scan.query(dialect).sql));
      // Another build may have corrected what some row gives, so it trusts no chunk of this one.
      std::string text = fmt::format("{} {} {} {}", build_identity(), options.skip_errors,
                                     queries_.back(), write_tree(scan.construct.input));
      for (const Statement& statement : scan.construct.statements)
        text += fmt::format("{} {}\n", statement.may_repeat, identity_of(statement));
      identities_.push_back(text_hash(text));
    }
  }

  void read_parts(ParallelScan& scans, Reader& reader) {
    for (std::optional<Part> part = scans.next(reader); part;) {
      if (part->of->scan->feeds_fixpoint) {
        derived_.read_parts(scans, reader, part);
        continue;
      }
      const std::shared_ptr<const OpenScan> open = part->of;
      const auto number = static_cast<std::size_t>(open->scan - plan_->scans.data());
      LineMaker maker(*open, context_);
      for (; part && part->of == open; part = scans.next(reader)) {
        PartCursor cursor(scans, *part, reader);
        for (Chunker chunker(*open, identities_[number]); chunker.next(cursor);)
          results_[number] += take_chunk(chunker, maker);
      }
      maker.add_findings(context_.findings);
    }
  }

  /// Any row may bear on any triple of the fixpoint, so its chunks go by the hash of their lines.
  void take_derived_chunks(Database& database, Diagnostics& diagnostics) {
    derived_.derive(database, diagnostics);
    derived_.for_each_group([&](std::string_view lines) {
      WideHash hash;
      for_each_line(lines, [&](std::string_view line) {
        const WideHash own = wide_hash(line);
        hash = {hash.first + own.first, hash.second + own.second};
      });
      if (!meet(hash)) state_->add({hash, pack_text(lines), pack_text("")});
    });
  }

  void post_changes() {
    std::vector<std::int64_t> gone;
    for (std::size_t i = 0; i < known_.size(); ++i) {
      if (!is_met_[i]) gone.push_back(known_[i].second);
    }
    std::ranges::sort(gone);
    StatementSet tally(memory_);
    bool may_repeat = false;
    const auto count = [&](const Chunk& chunk, std::uint8_t marks) {
      // With nothing gone, what comes once is simply new.
      if (!gone.empty()) mark(chunk.once, marks, tally);
      if (gone.empty() && !chunk.once.empty()) state_->post(Change::addition, chunk.once);
      mark(chunk.repeating, marks, tally);
      may_repeat = may_repeat || !chunk.repeating.empty();
    };
    state_->for_each_chunk(last_old_id_, INT64_MAX,
                           [&](std::int64_t, const Chunk& chunk) { count(chunk, now); });
    for (const std::int64_t id : gone) {
      state_->for_each_chunk(id - 1, id,
                             [&](std::int64_t, const Chunk& chunk) { count(chunk, before); });
      state_->remove(id);
    }
    if (may_repeat)
      state_->for_each_chunk(0, last_old_id_, [&](std::int64_t, const Chunk& chunk) {
        mark(chunk.repeating, before | now, tally);
      });

    BlockBuilder blocks(
        [&](Change change, std::string_view packed) { state_->post(change, packed); });
    tally.take_all([&](std::string_view line, StatementSet::Marks marks) {
      if (marks.flags != (before | now))
        blocks.add(marks.flags == before ? Change::removal : Change::addition, line);
    });
    blocks.finish();
  }

  [[nodiscard]] std::vector<RuleIdentity> rule_identities() const {
    std::vector<RuleIdentity> rules;
    for (std::size_t number = 0; number < plan_->scans.size(); ++number) {
      const Scan& scan = plan_->scans[number];
      for (const Statement& statement : scan.construct.statements) {
        rules.push_back({text_hash(identity_of(statement)), queries_[number],
                         fmt::format("{:016x}", results_[number].load()),
                         paper_notation(*statement.origin)});
      }
    }
    return rules;
  }

  void report(Diagnostics& diagnostics) const { context_.findings.report(diagnostics); }

 private:
  static constexpr std::uint8_t before = 1;
  static constexpr std::uint8_t now = 2;

  /// False if the state has no such chunk.
  bool meet(const WideHash& hash) {
    const auto same =
        std::ranges::equal_range(known_, hash, {}, &std::pair<WideHash, std::int64_t>::first);
    for (auto at = same.begin(); at != same.end(); ++at) {
      if (is_met_[static_cast<std::size_t>(at - known_.begin())].exchange(true)) break;
    }
    return !same.empty();
  }

  /// Gives part of the chunk's hash.
  std::uint64_t take_chunk(const Chunker& chunker, LineMaker& maker) {
    const WideHash hash = chunker.hash();
    if (meet(hash)) return hash.first;
    maker.clear();
    for (PackedCursor rows = chunker.rows(); maker.add_row(rows);) continue;
    state_->add({hash, pack_text(maker.lines().once.view()),
                 pack_text(distinct_lines(maker.lines().repeating.view()))});
    return hash.first;
  }

  void mark(std::string_view packed, std::uint8_t flags, StatementSet& tally) {
    if (!unpack_text(packed, lines_)) throw state_->damage();
    for_each_line(lines_.view(),
                  [&](std::string_view line) { tally.insert(line, {.flags = flags}); });
  }

  const ScanPlan* plan_;
  StateFile* state_;
  std::size_t memory_;
  RunContext context_;
  DerivedGraph derived_;
  std::vector<std::pair<WideHash, std::int64_t>> known_;
  std::vector<std::atomic<bool>> is_met_;
  std::int64_t last_old_id_ = 0;
  std::vector<std::string> queries_;
  std::vector<std::string> identities_;
  std::vector<std::atomic<std::uint64_t>> results_;
  ByteBuffer lines_;
};

}  // namespace

void compare_with_state(const ScanPlan& plan, Database& database, const RunOptions& options,
                        StateFile& state, Diagnostics& diagnostics) {
  Comparison comparison(plan, database.dialect(), options, state);
  Progress unwatched;
  ParallelScan scans(plan, database, options.threads,
                     options.progress != nullptr ? *options.progress : unwatched);
  scans.run([&](Reader& reader) { comparison.read_parts(scans, reader); }, diagnostics);
  comparison.take_derived_chunks(database, diagnostics);
  comparison.post_changes();
  state.commit(comparison.rule_identities());
  comparison.report(diagnostics);
}

}  // namespace rifd2rme
