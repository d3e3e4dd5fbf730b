#include "changes/diff/rdf_file.hpp"

#include <algorithm>

#include "database/files/text_stream.hpp"
#include "engine/rdf_xml_reader.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "kb/namespaces.hpp"
#include "kb/rdf/format.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string line_of(const Quad& quad) {
  std::string line;
  for (const Value* term :
       {&quad.subject, &quad.predicate, &quad.object, quad.graph ? &*quad.graph : nullptr}) {
    if (term == nullptr) continue;
    if (term->is_local()) {
      const bool is_word = std::ranges::all_of(
          term->text(), [](char c) { return is_alphanumeric(c) || c == '-' || c == '_'; });
      line += "_:" + (is_word ? term->text() : "--" + escape_text(term->text(), term->kind()));
    } else {
      append_term(line, *term);
    }
    line += ' ';
  }
  return line + ".\n";
}

/// Whether each line is spelt as we would spell it, so that no parser is needed.
bool is_as_we_write(std::string_view lines) {
  static const std::string string_type = '<' + ns::xs("string") + '>';
  const auto is_plain = [](char c) {
    return c == '\n' || (c != '\\' && c != '\x7F' && (!is_ascii(c) || c >= ' '));
  };
  bool is_ours = lines.ends_with('\n') && std::ranges::all_of(lines, is_plain);
  for_each_line(is_ours ? lines : "", [&](std::string_view line) {
    const std::optional<TermTexts> terms = split_statement(line);
    is_ours = is_ours && terms && !(*terms)[2].ends_with(string_type);
  });
  return is_ours;
}

Source source_of(TextChunk chunk) {
  return std::make_shared<const SourceFile>(chunk.file, std::move(chunk.text), chunk.start);
}

Format format_of(const DataFile& file, std::string_view start) {
  if (looks_like_xml(start)) return Format::rdf_xml;
  const std::optional<Format> named = format_named(file.extension());
  if (named == Format::json_ld || file.extension() == "json")
    throw Error(file.path + " is JSON-LD, which is not read",
                "give N-Triples, N-Quads, Turtle, TriG or RDF/XML");
  if (named && named != Format::rdf_xml) return *named;
  return split_statement(start.substr(0, start.find('\n') + 1)) ? Format::n_quads : Format::trig;
}

}  // namespace

void read_statements(const std::string& path, const std::string& base, const Sink& take_lines) {
  TextStream text({path}, "");
  const Format format = format_of({path}, text.peek().text);
  const auto take = [&](const Quad& quad) { take_lines(line_of(quad)); };
  const auto next_piece = [&]() -> Source {
    stop_if_cancelled();
    std::optional<TextChunk> chunk = text.next(size_of_whole_lines);
    return chunk ? source_of(std::move(*chunk)) : nullptr;
  };
  if (format == Format::rdf_xml) {
    std::ranges::for_each(read_rdf_xml(source_of(text.rest(largest_data_file)), base).quads, take);
  } else if (is_terse(format)) {
    stream_rdf(next_piece, RdfSyntax::trig, base, take);
  } else {
    while (Source piece = next_piece()) {
      if (is_as_we_write(piece->text())) {
        take_lines(piece->text());
      } else {
        stream_rdf([&] { return std::exchange(piece, nullptr); }, RdfSyntax::n_quads, base, take);
      }
    }
  }
}

}  // namespace rifd2rme
