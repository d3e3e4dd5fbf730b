#include "changes/tracking/statement_counts.hpp"

#include <algorithm>

#include "algebra/execution/refusals.hpp"
#include "database/database_error.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::uint8_t may_repeat_flag = 1;
constexpr std::uint8_t pivot_flag = 2;
constexpr std::uint8_t fault_flag = 4;

/// Gives each row of another cursor twice over: once to look at, and once to read.
class PeekingCursor final : public Cursor {
 public:
  PeekingCursor(std::unique_ptr<Cursor> rows, std::size_t columns)
      : rows_(std::move(rows)), row_(columns) {}

  /// Moves to the next row, and gives its last cell. Null after the last row.
  const Cell* advance() { return rows_->next(row_) ? &row_.back() : nullptr; }

  bool next(std::span<Cell> cells) override {
    std::ranges::copy(row_, cells.begin());
    return true;
  }

 private:
  std::unique_ptr<Cursor> rows_;
  std::vector<Cell> row_;
};

}  // namespace

void StatementCounts::add_weighted(const Scan& scan) {
  std::int64_t weight = 0;
  const auto take = [&](const DataFault& fault) { add_fault(fault, weight); };
  // What is odd in a row that has gone is no longer worth a warning.
  RunContext gone = line_context(true);
  RunContext come = line_context(true);
  gone.take_fault = come.take_fault = take;
  const OpenScan open{&scan, key_sets_of(scan, *database_, database_->dialect())};
  LineMaker of_gone(open, gone);
  LineMaker of_come(open, come);
  try {
    PeekingCursor rows(open_cursor(scan, *database_, {}, true), scan.selected.size());
    // A row waits for the next, which may be its other version.
    const LineMaker* waiting = nullptr;
    std::int64_t waiting_weight = 0;
    while (const Cell* last = rows.advance()) {
      if (last->storage != Cell::Storage::integer)
        throw Error("the weight of a change is no integer");
      weight = last->integer;
      if (waiting != nullptr && weight != -waiting_weight)
        add(std::exchange(waiting, nullptr)->lines(), {waiting_weight});
      LineMaker& maker = weight < 0 ? of_gone : of_come;
      maker.clear();
      maker.add_row(rows);
      if (waiting != nullptr) {
        add_difference(maker.lines(), std::exchange(waiting, nullptr)->lines(), weight);
      } else if (weight != 0) {
        waiting = &maker;
        waiting_weight = weight;
      }
    }
    if (waiting != nullptr) add(waiting->lines(), {waiting_weight});
  } catch (const DatabaseError& error) {
    if (error.cause == DatabaseError::Cause::conflict) throw;
    throw reading_failure(scan.construct, error);
  }
  of_come.add_findings(findings_);
}

void StatementCounts::add_pivots(const Scan& scan, const sql::Expression& condition) {
  RunContext context = line_context(true);
  LineMaker maker({&scan}, context);
  for (const auto rows = open_cursor(scan, *database_, {condition}, true); maker.add_row(*rows);
       maker.clear())
    add(maker.lines(), {0, pivot_flag});
}

void StatementCounts::add(const CollectedLines& lines, StatementSet::Marks marks) {
  for_each_line(lines.once.view(), [&](std::string_view line) { counts_.insert(line, marks); });
  marks.flags |= may_repeat_flag;
  for_each_line(lines.repeating.view(),
                [&](std::string_view line) { counts_.insert(line, marks); });
}

void StatementCounts::add_difference(const CollectedLines& added, const CollectedLines& subtracted,
                                     std::int64_t weight) {
  const auto add_unlike_lines = [&](std::string_view lines, std::string_view others,
                                    std::uint8_t flags) {
    for_each_line(lines, [&](std::string_view line) {
      const std::string_view other = others.substr(0, others.find('\n') + 1);
      others.remove_prefix(other.size());
      if (line == other) return;
      counts_.insert(line, {weight, flags});
      if (!other.empty()) counts_.insert(other, {-weight, flags});
    });
    for_each_line(others, [&](std::string_view other) { counts_.insert(other, {-weight, flags}); });
  };
  add_unlike_lines(added.once.view(), subtracted.once.view(), 0);
  add_unlike_lines(added.repeating.view(), subtracted.repeating.view(), may_repeat_flag);
}

void StatementCounts::add_fault(const DataFault& fault, std::int64_t weight) {
  auto known = std::ranges::find(faulty_statements_, fault.statement->origin, &Statement::origin);
  if (known == faulty_statements_.end()) known = faulty_statements_.insert(known, *fault.statement);
  counts_.insert(fmt::format("{} {} {}\n", known - faulty_statements_.begin(), fault.term,
                             iri_safe(fault.text)),
                 {weight, fault_flag});
}

void StatementCounts::take_fault(std::string_view line, std::int64_t growth) {
  const std::vector<std::string_view> parts = split(trim(line), " ");
  const DataFault fault{&faulty_statements_.at(std::stoull(std::string(parts.at(0)))),
                        std::stoull(std::string(parts.at(1))), percent_decode(parts.at(2))};
  if (!skips_errors_) throw fault.error();
  findings_.add(fault.finding(), nullptr, static_cast<std::uint64_t>(growth), fault.text);
}

void StatementCounts::take_all(const std::function<void(const Entry&)>& visit,
                               Diagnostics& diagnostics) {
  counts_.take_all([&](std::string_view line, StatementSet::Marks marks) {
    if (marks.flags == fault_flag && marks.count > 0) take_fault(line, marks.count);
    if (marks.flags != fault_flag)
      visit({line, marks.count, (marks.flags & may_repeat_flag) != 0,
             (marks.flags & pivot_flag) != 0});
  });
  findings_.report(diagnostics);
}

}  // namespace rifd2rme
