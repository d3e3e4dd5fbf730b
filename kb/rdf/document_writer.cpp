#include "kb/rdf/document_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Statements = std::span<const TermTexts>;

/// An IRI without its brackets, or a blank node's label with `_:`.
std::string_view name_of(std::string_view term) {
  return term.starts_with('<') ? term.substr(1, term.size() - 2) : term;
}

// N-Triples escapes a string as JSON does, and an IRI has nothing to escape.
void append_json_value(std::string& out, std::string_view term) {
  if (!term.starts_with('"')) {
    out.append(R"({"@id": ")").append(name_of(term)).append("\"}");
    return;
  }
  const std::size_t end = term.rfind('"') + 1;
  const std::string_view rest = term.substr(end);
  out.append(R"({"@value": )").append(term.substr(0, end));
  if (rest.starts_with('@')) out.append(R"(, "@language": ")").append(rest.substr(1)) += '"';
  if (rest.starts_with('^')) out.append(R"(, "@type": ")").append(name_of(rest.substr(2))) += '"';
  out += '}';
}

void append_json_node(std::string& out, Statements statements) {
  const std::string_view graph = statements.front()[3];
  if (!graph.empty()) out.append(R"({"@id": ")").append(name_of(graph)).append(R"(", "@graph": [)");
  out.append(R"({"@id": ")").append(name_of(statements.front()[0])) += '"';
  std::multimap<std::string_view, std::string_view> properties;
  for (const TermTexts& statement : statements) {
    const bool is_type =
        ns::rdf.has("type", name_of(statement[1])) && !statement[2].starts_with('"');
    properties.emplace(is_type ? "@type" : name_of(statement[1]), statement[2]);
  }
  std::string_view last;
  for (const auto& [property, object] : properties) {
    if (property == last) out += ", ";
    if (property != last)
      out.append(last.empty() ? ", \"" : "], \"").append(last = property).append("\": [");
    if (property == "@type") out.append("\"").append(name_of(object)) += '"';
    if (property != "@type") append_json_value(out, object);
  }
  out += graph.empty() ? "]}" : "]}]}";
}

/// Where the XML name at the end of a property's IRI starts.
std::size_t start_of_name(std::string_view iri) {
  constexpr std::array syntax{"RDF",      "ID",        "about",           "parseType",
                              "resource", "nodeID",    "datatype",        "Description",
                              "li",       "aboutEach", "aboutEachPrefix", "bagID"};
  const bool is_syntax = iri.starts_with(ns::rdf.iri) &&
                         std::ranges::count(syntax, iri.substr(ns::rdf.iri.size())) != 0;
  for (std::size_t start = iri.find_last_of("#/:") + 1; start < iri.size() && !is_syntax; ++start) {
    if (!is_continuation(iri[start]) && is_valid_lexical(iri.substr(start), Datatype::nc_name))
      return start;
  }
  throw UnwritableTerm(fmt::format("RDF/XML cannot write the property <{}>", iri),
                       "ask for Turtle");
}

/// `name` is the attribute that an IRI takes.
std::string node_attribute(std::string_view node, std::string_view name) {
  return node.starts_with('<') ? fmt::format(R"( rdf:{}="{}")", name, xml_text(name_of(node)))
                               : fmt::format(R"( rdf:nodeID="b{}")", node.substr(2));
}

void append_xml_node(std::string& out, Statements statements) {
  out.append("<rdf:Description")
      .append(node_attribute(statements.front()[0], "about"))
      .append(">\n");
  for (const TermTexts& statement : statements) {
    const std::string_view property = name_of(statement[1]);
    const std::size_t start = start_of_name(property);
    out.append("  <p:")
        .append(property.substr(start))
        .append(" xmlns:p=\"")
        .append(xml_text(property.substr(0, start))) += '"';
    if (!statement[2].starts_with('"')) {
      out.append(node_attribute(statement[2], "resource")).append("/>\n");
      continue;
    }
    const Value object = parse_term(statement[2]);
    if (object.type() == Datatype::lang_string) {
      out.append(" xml:lang=\"").append(object.language()) += '"';
    } else if (object.type() != Datatype::string) {
      out.append(" rdf:datatype=\"").append(xml_text(object.datatype())) += '"';
    }
    out.append(">")
        .append(xml_text(object.text()))
        .append("</p:")
        .append(property.substr(start))
        .append(">\n");
  }
  out += "</rdf:Description>";
}

}  // namespace

std::string xml_text(std::string_view text) {
  const auto is_forbidden = [](char c) { return is_ascii(c) && c < ' ' && !is_space(c); };
  if (std::ranges::any_of(text, is_forbidden) || text.find("\uFFFE") != std::string::npos ||
      text.find("\uFFFF") != std::string::npos)
    throw UnwritableTerm(fmt::format("XML cannot hold a character of {}", quote_briefly(text)),
                         "ask for another format");
  return escape_markup(text);
}

void append_json_string(std::string& out, std::string_view text) {
  const auto needs_escape = [](char c) {
    return c == '"' || c == '\\' || (is_ascii(c) && c < ' ');
  };
  out += '"';
  if (std::ranges::any_of(text, needs_escape)) {
    out += escape_text(text, Value::Kind::literal);
  } else {
    out += text;
  }
  out += '"';
}

std::string DocumentWriter::opening() const {
  return format_ == Format::json_ld
             ? "[\n"
             : fmt::format("<?xml version=\"1.0\"?>\n<rdf:RDF xmlns:rdf=\"{}\">\n", ns::rdf.iri);
}

void DocumentWriter::write(std::string_view lines) {
  const std::string_view between = format_ == Format::json_ld ? ",\n" : "\n";
  std::string nodes;
  std::vector<TermTexts> statements;
  const auto end_node = [&] {
    if (statements.empty()) return;
    (format_ == Format::json_ld ? append_json_node : append_xml_node)(nodes.append(between),
                                                                      statements);
    statements.clear();
  };
  for_each_line(lines, [&](std::string_view line) {
    const TermTexts terms = split_stored_statement(line);
    if (!statements.empty() &&
        (terms[0] != statements.back()[0] || terms[3] != statements.back()[3]))
      end_node();
    statements.push_back(terms);
  });
  end_node();
  if (nodes.empty()) return;
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(has_begun_, true)) nodes.replace(0, between.size(), opening());
  sink_(nodes);
}

void DocumentWriter::finish() {
  sink_((has_begun_ ? "\n" : opening()) + (format_ == Format::json_ld ? "]\n" : "</rdf:RDF>\n"));
}

}  // namespace rifd2rme
