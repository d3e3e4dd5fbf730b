// Fuzz targets for CSV, JSON and XML files, and for the small languages that pick values from them.
#include <fmt/format.h>

#include "database/files/json/json_path.hpp"
#include "kb/date_pattern.hpp"
#include "kb/lexical.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::fuzz {
namespace {

/// Gives its path.
std::string write_file(const std::string& name, std::string_view text) {
  static const test::Workspace folder;
  folder.write(name, text);
  return folder.path() / name;
}

std::string take_line(std::string_view& input) {
  const std::string line(input.substr(0, input.find('\n')));
  input.remove_prefix(std::min(input.size(), line.size() + 1));
  return line;
}

/// The input has an iterator and a reference, each on a line, and then the file. One rule compiles
/// far sooner than the rule base of RML.
void map_records(const std::string& name, std::string_view input) {
  const std::string iterator = take_line(input);
  const std::string reference = take_line(input);
  const std::string text = fmt::format(
      "Document(Prefix(ex <{}>) Prefix(rm <{}>) Group(Forall ?row (If ?row = External(rm:file({} "
      "{})) "
      "Then Do(Execute(ex:triple(External(rm:rowBlankNode(?row)) <urn:p> External(ex:data(?row "
      "{}))))))))",
      ns::ex.iri, ns::rm.iri, quote(write_file(name, input)), quote(iterator), quote(reference));
  const Source mapping = decode_source("built-in:direct.rifps", text);
  export_and_read_back({.drafts = {{mapping->name(), mapping}}});
}

}  // namespace

void csv(std::string_view input) {
  export_and_read_back({.source = write_file("plain.csv", input)});
}

void csv_metadata(std::string_view input) {
  write_file("t.csv-metadata.json", input);
  export_and_read_back(
      {.source = write_file("t.csv", "id,day,price\n1,31.01.2024,\"1.234,5\"\n2,-,7\n")});
}

void json_records(std::string_view input) { map_records("t.json", input); }

void json_lines(std::string_view input) { map_records("t.jsonl", input); }

void xml_records(std::string_view input) { map_records("t.xml", input); }

// A path on a line, and then the JSON.
void json_path(std::string_view input) {
  const JsonPath path = parse_json_path(take_line(input));
  TextChunk chunk{.text = std::string(input)};
  JsonParser parser;
  const JsonNode& root = parser.parse(chunk);
  JsonNodes found;
  path.select(root, root, found);
  for (const JsonNode* node : found)
    require(node >= &root && node < &root + root.nodes, "a path selects nodes of the tree");
  TextChunk written;
  append_json(written.text, root);
  require(Diagnostics().collect([&] { JsonParser().parse(written); }), "written JSON can be read");
}

// A pattern on a line, and then the text.
void date_pattern(std::string_view input) {
  const std::string pattern = take_line(input);
  for (const Datatype type : {Datatype::date, Datatype::time, Datatype::date_time}) {
    const std::optional<std::string> lexical = read_by_date_pattern(input, pattern, type);
    require(!lexical || is_valid_lexical(*lexical, type), "a date that is read is valid");
  }
}

}  // namespace rifd2rme::fuzz
