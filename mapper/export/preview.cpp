#include "mapper/export/preview.hpp"

#include <fmt/core.h>

#include <set>

#include "algebra/passes/passes.hpp"
#include "kb/support/hash.hpp"
#include "kb/support/text.hpp"
#include "mapper/export/derived_graph.hpp"
#include "mapper/export/line_maker.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_preview_bytes = std::size_t{16} << 20U;

/// False if the scan has more rows.
bool preview_scan(const Scan& scan, Database& database, std::uint64_t rows, RunContext& context,
                  CollectedLines& lines) {
  RowReader row(scan);
  ScanRunner runner(scan, row, context, nullptr, &lines);
  std::uint64_t count = 0;
  for (const std::unique_ptr<Cursor> cursor = open_cursor(scan, database);
       row.next(*cursor) && ++count <= rows;)
    runner.write_row();
  row.add_findings(context.findings);
  runner.add_findings(context.findings);
  return count <= rows;
}

}  // namespace

Preview preview(SimplifiedPlan plan, Database& database, std::uint64_t rows,
                const RunOptions& options, Diagnostics& diagnostics) {
  Constructs constructs = plan.fixpoint.inputs;
  merge_scans(constructs);
  const std::size_t inputs = constructs.size();
  merge_scans(plan.constructs);
  std::ranges::move(plan.constructs, std::back_inserter(constructs));
  RunContext context = line_context(options.skip_errors);
  context.options.max_facts = options.max_facts;
  std::map<WideHash, std::set<const ExecutableRule*>> origins;
  context.observe = [&](const WrittenTerms& terms, const Statement& statement) {
    ByteBuffer line;
    append_line(line, terms, Format::n_quads);
    origins[wide_hash(line.view())].insert(statement.origin);
  };
  DerivedGraph derived(plan.fixpoint, context);
  bool has_all_inputs = true;
  CollectedLines collected;
  std::set<std::string> longer;
  bool is_full = false;
  for (Construct& construct : constructs) {
    const bool is_input = &construct < constructs.data() + inputs;
    hash_joins(construct, database.dialect());
    if (std::ranges::any_of(construct.cells(), &Expression::is_sql_condition))
      push_filters(construct, database.dialect());
    const Scan scan = split(std::move(construct), database.dialect());
    if (is_input) {
      if (derived.read_rows(scan, *open_cursor(scan, database), rows)) continue;
      longer.insert(scan.table->describe());
      has_all_inputs = false;
    } else if (collected.repeating.view().size() > max_preview_bytes) {
      is_full = true;
    } else if (!preview_scan(scan, database, rows, context, collected)) {
      longer.insert(scan.table->describe());
    }
  }
  derived.derive(database, diagnostics);
  derived.for_each_group([&](std::string_view lines) {
    const bool has_room = collected.repeating.view().size() <= max_preview_bytes;
    if (has_room) collected.repeating.append(lines);
    is_full = is_full || !has_room;
  });
  context.findings.report(diagnostics);

  const std::vector<std::string_view> all = split(collected.repeating.view(), "\n");
  std::set<std::string_view> lines(all.begin(), all.end());
  lines.erase("");
  Preview result{{lines.begin(), lines.end()}};
  for (const std::string& line : result.lines)
    result.origins.push_back(origins[wide_hash(line + '\n')]);
  if (!longer.empty()) {
    result.cut = fmt::format(
        "A preview: only the first {} of {}{}. --rows allows more.", count_of(rows, "row"),
        *longer.begin(), longer.size() > 1 ? fmt::format(" and {} more", longer.size() - 1) : "");
  }
  if (!has_all_inputs) result.cut += " Recursion, negation and aggregates see only those rows.";
  if (is_full) result.cut += " The preview is full, and leaves out the rest.";
  return result;
}

}  // namespace rifd2rme
