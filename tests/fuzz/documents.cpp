// Fuzz targets for rules, mappings, queries and schemas.
#include "api/session.hpp"
#include "engine/compiler/compiler.hpp"
#include "engine/compiler/warnings.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"
#include "mapper/export/export.hpp"
#include "mapper/vocabulary/mapping_vocabulary.hpp"
#include "sparql/parser/query_reader.hpp"
#include "sparql/results/result_formats.hpp"
#include "tests/fuzz/targets.hpp"
#include "tests/support/workspace.hpp"

namespace rifd2rme::fuzz {
namespace {

Source source_of(std::string name, std::string_view input) {
  return decode_source(std::move(name), std::string(input));
}

/// An import may name any file, and a fuzzer is to open none.
void refuse_imports(const Source& source, Diagnostics& diagnostics) {
  if (source->text().find("Import") == std::string::npos &&
      source->text().find("&#") == std::string::npos)
    return;
  if (!read_document(source, diagnostics).imports.empty()) throw ErrorsReported();
}

/// The course's library, as the database of any mapping.
SessionOptions on_the_library() {
  static const Source script = read_source(test::source_folder() / "samples/course/library.sql");
  return {.source = "library.sql", .drafts = {{"library.sql", script}}, .limits = {2000, 2000}};
}

}  // namespace

void export_and_read_back(const SessionOptions& options) {
  Diagnostics diagnostics;
  Pipeline pipeline({"direct"}, options, diagnostics);
  UnfoldedPlan plan = pipeline.prepare();
  pipeline.database().stop_at(std::chrono::steady_clock::now() + std::chrono::seconds(1));
  std::string text;
  export_rdf(
      pipeline.optimise(pipeline.simplify(std::move(plan))), pipeline.database(),
      {.skip_errors = true}, [&](std::string_view block) { text += block; }, diagnostics);
  Diagnostics faults;
  const bool is_valid = text.empty() || faults.collect([&] {
    read_rdf(std::make_shared<SourceFile>("output", text), RdfSyntax::n_quads, "");
  });
  require(is_valid, is_valid ? "" : "the output is RDF: " + faults.all().front().render());
}

void rules(std::string_view input) {
  Diagnostics diagnostics;
  const Source source = source_of("input", input);
  diagnostics.collect([&] {
    const Program program = compile({.documents = {read_document(source, diagnostics)}},
                                    mapping_vocabulary(), diagnostics);
    warn_of_likely_mistakes(program, mapping_vocabulary(), diagnostics);
  });
  for (const Diagnostic& one : diagnostics.all()) {
    require(one.position.file == source && one.position.offset <= source->text().size(),
            "a diagnostic points into the document: " + one.message);
    require(is_utf8(one.render()), "a diagnostic is UTF-8");
  }
  diagnostics.stop_on_errors();
  for (const std::string_view syntax : {"presentation", "xml"}) {
    const Source translated =
        std::make_shared<SourceFile>("translation", translate(source, syntax, diagnostics));
    Diagnostics faults;
    faults.collect([&] { read_document(translated, faults); });
    require(
        faults.errors() == 0,
        faults.errors() == 0 ? "" : "a translation can be read: " + faults.all().front().render());
  }
}

void mapping(std::string_view input) {
  const Source source = source_of("built-in:direct.rifps", input);
  Diagnostics diagnostics;
  refuse_imports(source, diagnostics);
  SessionOptions options = on_the_library();
  options.drafts[source->name()] = source;
  export_and_read_back(options);
}

void schema(std::string_view input) {
  SessionOptions options = on_the_library();
  options.drafts["library.sql"] = source_of("library.sql", input);
  export_and_read_back(options);
}

void turtle(std::string_view input) {
  const Source source = source_of("input", input);
  static_cast<void>(is_r2rml(source));
  for (const Quad& quad : read_rdf(source, RdfSyntax::trig, "http://example.com/").quads)
    require(quad.position.offset <= source->text().size(), "a triple has its place in the text");
}

void sparql_query(std::string_view input) {
  static Diagnostics diagnostics;
  static Session session({"direct"}, on_the_library(), diagnostics);
  static const std::unique_ptr<LiveGraph> graph = session.live_graph();
  const sparql::Query query =
      sparql::read_query(source_of("query", input), session.base(), Prefixes::standard(), false);
  std::vector<std::unique_ptr<sparql::ResultWriter>> writers;
  for (const sparql::ResultFormat& format : sparql::result_formats()) {
    if (!format.is_for_graphs || query.makes_a_graph())
      writers.push_back(format.open(query, [](std::string_view) {}));
  }
  const auto write = [&](sparql::Row row) {
    for (const auto& writer : writers) writer->add(row);
  };
  sparql::Budget budget({std::chrono::milliseconds(500), std::size_t{16} << 20U});
  Diagnostics warnings;
  sparql::answer(query, graph->source(), {}, budget, write, warnings);
  for (const auto& writer : writers) writer->finish();
}

}  // namespace rifd2rme::fuzz
