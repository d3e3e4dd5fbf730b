#include "changes/changesets/changeset.hpp"

#include <algorithm>

#include "kb/rdf/statement_text.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/zstd_frame.hpp"

namespace rifd2rme {

BlockVisitor unpacking(const BlockVisitor& visit) {
  return [visit](Change change, std::string_view packed) {
    static thread_local ByteBuffer lines;
    if (!unpack_text(packed, lines))
      throw Error("a changeset that waits to be delivered is damaged");
    visit(change, lines.view());
  };
}

void BlockBuilder::add(Change change, std::string_view line) {
  constexpr std::size_t block_size = std::size_t{256} << 10U;
  if (lines_of(change).append(line).size() >= block_size) flush(change);
}

void BlockBuilder::flush(Change change) {
  std::vector<std::string_view> lines;
  for_each_line(lines_of(change), [&](std::string_view line) { lines.push_back(line); });
  if (lines.empty()) return;
  std::ranges::sort(lines);
  std::string sorted;
  for (const std::string_view line : lines) sorted += line;
  take_(change, pack_text(sorted));
  lines_of(change).clear();
}

void BlockBuilder::finish() {
  flush(Change::removal);
  flush(Change::addition);
}

}  // namespace rifd2rme
