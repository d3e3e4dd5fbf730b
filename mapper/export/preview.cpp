#include "mapper/export/preview.hpp"

#include <fmt/core.h>

#include <set>

#include "algebra/passes/passes.hpp"
#include "kb/support/text.hpp"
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

Preview preview(SimplifiedPlan plan, Database& database, std::uint64_t rows, bool skip_errors,
                Diagnostics& diagnostics) {
  merge_scans(plan.constructs);
  RunContext context = line_context(skip_errors);
  CollectedLines collected;
  std::set<std::string> longer;
  std::size_t unread = 0;
  for (Construct& construct : plan.constructs) {
    hash_joins(construct, database.dialect());
    if (std::ranges::any_of(construct.cells(), &Expression::is_sql_condition))
      push_filters(construct, database.dialect());
    const Scan scan = split(std::move(construct), database.dialect());
    if (collected.repeating.view().size() > max_preview_bytes) {
      ++unread;
    } else if (!preview_scan(scan, database, rows, context, collected)) {
      longer.insert(scan.table->describe());
    }
  }
  context.findings.report(diagnostics);

  const std::vector<std::string_view> all = split(collected.repeating.view(), "\n");
  std::set<std::string_view> lines(all.begin(), all.end());
  lines.erase("");
  Preview result{{lines.begin(), lines.end()}};
  if (!longer.empty()) {
    result.cut = fmt::format(
        "A preview: only the first {} of {}{}. --rows allows more.", count_of(rows, "row"),
        *longer.begin(), longer.size() > 1 ? fmt::format(" and {} more", longer.size() - 1) : "");
  }
  if (unread > 0)
    result.cut += fmt::format(" The preview is full, and leaves out {}.", count_of(unread, "scan"));
  return result;
}

}  // namespace rifd2rme
