// Fuzz targets for the readers of changesets and of the state of `delta`.
#include <algorithm>

#include "changes/changesets/delivery.hpp"
#include "changes/changesets/patch_reader.hpp"
#include "changes/comparison/state_file.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/zstd_frame.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::fuzz {
namespace {

std::string file_of(std::string_view bytes) {
  static const test::Workspace workspace;
  workspace.write("input", bytes);
  return workspace.path() / "input";
}

void deliver_as_sparql(Outbox& waiting) {
  Delivery({.output = "/dev/null", .format = PatchFormat::sparql}).deliver(waiting);
}

}  // namespace

void changeset(std::string_view input) {
  const std::string path = file_of(input);
  require(read_headers(path).number != 0, "changesets count from 1");
  read_changes(path, [](Change, const TermTexts& terms) {
    require(std::ranges::count(sparql_statement(terms), '\n') == 1, "a statement is one line");
    for (const std::string_view term : terms) {
      if (term.empty()) continue;
      const Value value = parse_term(term);
      require(parse_term(write_term(value, {})) == value, "a term is written as it was read");
    }
  });
}

void state(std::string_view input) {
  StateFile file(file_of(input));
  file.begin();
  ByteBuffer lines;
  file.for_each_chunk(0, INT64_MAX, [&](std::int64_t, const Chunk& chunk) {
    if (!unpack_text(chunk.once, lines) || !unpack_text(chunk.repeating, lines))
      throw file.damage();
  });
  deliver_as_sparql(file);
}

// A block's checksum keeps `state` from getting this far, so here the text is packed soundly.
void outbox(std::string_view input) {
  StateFile file(file_of(""));
  for (const std::string_view block :
       {input.substr(0, input.find('\0')), input.substr(input.find('\0') + 1)}) {
    file.begin();
    file.post(Change::addition, pack_text(block));
    file.commit({});
  }
  deliver_as_sparql(file);
}

}  // namespace rifd2rme::fuzz
