#include "tests/conformance/sparql_results.hpp"

#include <nlohmann/json.hpp>

#include "engine/rdf_xml_reader.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/support/encoding.hpp"

namespace rifd2rme::test {
namespace {

Value term_from(const std::string& kind, const std::string& text, const std::string& language,
                const std::string& datatype) {
  if (kind == "uri") return Value::iri(text);
  if (kind == "bnode") return Value::local(text, "term");
  if (!language.empty()) return Value::tagged(text, language);
  return datatype.empty() ? Value::string(text) : Value::literal(text, datatype);
}

Results from_xml(const std::string& text) {
  Results results;
  const auto attribute = [](const XmlElement& element, const char* name) {
    return element.attribute(name) == nullptr ? "" : *element.attribute(name);
  };
  for (const XmlElement& part : parse_xml(decode_source("results", text)).root.children) {
    if (part.name == "boolean" && trim(part.text) == "true") results.rows.emplace_back();
    for (const XmlElement& item : part.children) {
      if (item.name == "variable") results.variables.insert(attribute(item, "name"));
      if (item.name == "result") results.rows.emplace_back();
      for (const XmlElement& binding : item.children) {
        const XmlElement& term = binding.children.at(0);
        results.rows.back()[attribute(binding, "name")] = term_from(
            term.name, term.text, attribute(term, "xml:lang"), attribute(term, "datatype"));
      }
    }
  }
  return results;
}

Results from_json(const std::string& text) {
  const auto document = nlohmann::json::parse(text);
  if (document.contains("boolean"))
    return {{}, std::vector<Binding>(document["boolean"] == true ? 1 : 0)};
  Results results{document.at("head").at("vars")};
  for (const auto& row : document.at("results").at("bindings")) {
    Binding& binding = results.rows.emplace_back();
    for (const auto& [name, term] : row.items())
      binding[name] = term_from(term.at("type"), term.at("value"), term.value("xml:lang", ""),
                                term.value("datatype", ""));
  }
  return results;
}

/// CSV has lost the kinds of its terms, and its fields are compared as they are written.
Results from_fields(const std::string& text, bool is_csv) {
  const std::string lines = replace_all(text, "\r\n", "\n");
  std::vector<std::string_view> names;
  Results results;
  for (const std::string_view line :
       split(std::string_view(lines).substr(0, lines.rfind('\n')), "\n")) {
    const std::vector<std::string_view> fields = split(line, is_csv ? "," : "\t");
    if (names.empty()) {
      names = fields;
      results.variables = {names.begin(), names.end()};
      continue;
    }
    Binding& row = results.rows.emplace_back();
    for (const std::string_view field : fields) {
      Value& term = row[std::to_string(row.size())];
      if (field.starts_with("_:")) {
        term = Value::local(std::string(field), "term");
      } else if (is_csv || field.empty()) {
        term = Value::string(std::string(field));
      } else {
        term = (*parse_graph("<s:s> <p:p> " + std::string(field) + " .", RdfSyntax::turtle)
                     .begin())[2];
      }
    }
  }
  return results;
}

Value comparable(const Value& term) {
  if (term.type() == Datatype::lang_string)
    return Value::tagged(term.text(), ascii_lower(term.language()));
  if (!is_numeric_type(term.type())) return term;
  return Value::literal(canonical_lexical(term.text(), term.type()).value_or(term.text()),
                        term.type());
}

}  // namespace

std::vector<Quad> read_rdf_file(const std::filesystem::path& path) {
  return read_graph(read_source(path.string()), file_iri(path.string())).quads;
}

Results parse_results(const std::string& text, const std::string& format) {
  if (format == "srx") return from_xml(text);
  return format == "srj" ? from_json(text) : from_fields(text, format == "csv");
}

Results results_in(const std::vector<Quad>& quads) {
  const Namespace rs{"rs", "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"};
  const auto objects = [&](const Value& subject, std::string_view name) {
    std::vector<Value> found;
    for (const Quad& quad : quads) {
      if (quad.subject == subject && rs.has(name, quad.predicate.text()))
        found.push_back(quad.object);
    }
    return found;
  };
  Results results;
  std::multimap<std::int64_t, Binding> rows;
  for (const Quad& quad : quads) {
    if (rs.has("resultVariable", quad.predicate.text()))
      results.variables.insert(quad.object.text());
    if (rs.has("boolean", quad.predicate.text()) && quad.object.text() == "true")
      results.rows.emplace_back();
    if (!rs.has("solution", quad.predicate.text())) continue;
    const std::vector<Value> index = objects(quad.object, "index");
    Binding& row = rows.emplace(index.empty() ? 0 : std::stoll(index[0].text()), Binding())->second;
    for (const Value& binding : objects(quad.object, "binding"))
      row[objects(binding, "variable").at(0).text()] = objects(binding, "value").at(0);
  }
  for (const auto& [index, row] : rows) results.rows.push_back(row);
  return results;
}

Graph as_graph(const Results& results, bool is_ordered, bool ignores_repeats) {
  Graph graph;
  for (const std::string& name : results.variables)
    graph.insert({Value::iri("head"), Value(), Value::string(name), Value()});
  std::set<Binding> seen;
  std::int64_t number = 0;
  for (const Binding& row : results.rows) {
    if (!seen.insert(row).second && ignores_repeats) continue;
    const Value node = Value::local(std::to_string(++number), "row");
    graph.insert({node, Value::iri("place"), Value::integer(is_ordered ? number : 0), Value()});
    for (const auto& [name, term] : row)
      graph.insert({node, Value::string(name), comparable(term), Value()});
  }
  return graph;
}

}  // namespace rifd2rme::test
