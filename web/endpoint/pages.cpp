#include "web/endpoint/pages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/sort_keys.hpp"
#include "sparql/results/result_formats.hpp"

namespace rifd2rme {
namespace {

std::string in_address(std::string_view text) { return percent_encode(text, is_unreserved); }

std::string page(std::string_view title, std::string_view kind, std::string_view body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<link rel="stylesheet" href="/rifd2rme.css">
<body class="{1}">
<nav><a href="/">SPARQL endpoint</a></nav>
<main>
<h1>{0}</h1>
{2}</main>
</html>
)",
                     escape_markup(title), kind, body);
}

/// An IRI links to its page here, whatever its scheme, and never to itself.
std::string term_markup(const Value& term, const Prefixes& prefixes) {
  if (term.is_iri())
    return fmt::format(R"(<a href="/resource?iri={}" title="{}">{}</a>)", in_address(term.text()),
                       escape_markup(term.text()),
                       escape_markup(prefixed_name(term.text(), prefixes)));
  if (term.is_local()) return escape_markup(write_term(term, {}));
  if (term.type() == Datatype::string) return escape_markup(term.text());
  return fmt::format(
      "{} <small>{}</small>", escape_markup(term.text()),
      escape_markup(term.type() == Datatype::lang_string ? '@' + term.language()
                                                         : prefixes.abbreviate(term.datatype())));
}

std::string html_table(std::string_view id, const std::vector<std::string>& head,
                       std::string_view rows) {
  std::string cells;
  for (const std::string& name : head)
    cells += fmt::format(R"(<th scope="col">{}</th>)", escape_markup(name));
  return fmt::format(
      "<table id=\"{}\">\n<thead><tr>{}</tr></thead>\n<tbody>\n{}</tbody>\n</table>\n", id, cells,
      rows);
}

/// Each cell has its rank in the order of ORDER BY, by which the page's script sorts.
std::string result_rows(const ShownAnswer& answer, std::size_t columns, const Prefixes& prefixes) {
  std::vector<std::string> rows(answer.rows.size(), "<tr>");
  for (std::size_t column = 0; column < columns; ++column) {
    std::vector<std::string> keys(rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Result& term = answer.rows[row][column];
      sparql::append_sort_key(keys[row], term ? &*term : nullptr);
    }
    std::vector<std::string_view> in_order(keys.begin(), keys.end());
    std::ranges::sort(in_order);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const Result& term = answer.rows[row][column];
      rows[row] += fmt::format(
          R"(<td data-rank="{}">{}</td>)",
          std::ranges::lower_bound(in_order, std::string_view(keys[row])) - in_order.begin(),
          term ? term_markup(*term, prefixes) : "");
    }
  }
  return rows.empty() ? "" : join(rows, "</tr>\n") + "</tr>\n";
}

/// A line for each prefix, class and property.
std::string completions_of(const Publication& publication) {
  constexpr std::size_t max_lines = 20'000;
  const GraphVocabulary& vocabulary = publication.vocabulary;
  std::vector<std::string> lines;
  for (const Prefix& prefix : vocabulary.prefixes.all()) {
    const bool needs_declaring = publication.prefixes.find(prefix.name) == nullptr;
    lines.push_back(fmt::format("{} {}: <{}>", needs_declaring ? "new-prefix" : "prefix",
                                prefix.name, prefix.iri));
  }
  for (const std::string& iri : vocabulary.classes)
    lines.push_back("class " + prefixed_name(iri, vocabulary.prefixes));
  for (const std::string& iri : vocabulary.properties)
    lines.push_back("property " + prefixed_name(iri, vocabulary.prefixes));
  lines.resize(std::min(lines.size(), max_lines));
  return join(lines, "\n");
}

/// The higher, the likelier that the property gives a name for people. 0 if it does not.
std::size_t rank_as_label(const std::string& property) {
  const std::string name = ascii_lower(local_name_of(property));
  constexpr std::array words{"title", "name", "label"};
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (name.ends_with(words.at(i)))
      return 1 + i + (name == words.at(i) || name == "preflabel" ? words.size() : 0);
  }
  return 0;
}

/// That of the best property, and in English or no language if there is a choice.
std::string label_of(const Value& resource, const ShownAnswer& triples) {
  std::pair<std::size_t, bool> best{0, true};
  std::string label = resource.text();
  for (const std::vector<Result>& triple : triples.rows) {
    const Value& object = triple[2].value();
    const bool is_tagged = object.type() == Datatype::lang_string;
    if (triple[0] != resource || !(object.is_string() || is_tagged) || trim(object.text()).empty())
      continue;
    const std::pair own(rank_as_label(triple[1].value().text()),
                        !is_tagged || object.language().starts_with("en"));
    if (own > best) std::tie(best, label) = std::tie(own, object.text());
  }
  return label;
}

}  // namespace

void ShownAnswer::add(sparql::Row row, std::size_t most) {
  if (++count > most) return;
  std::vector<Result>& terms = rows.emplace_back();
  for (const Value* term : row) terms.push_back(term == nullptr ? Result() : *term);
}

void ShownAnswer::add_sql(const Query& query) {
  constexpr std::size_t max_queries = 50;
  constexpr std::size_t max_size = 20'000;
  if (++sql_count > max_queries) return;
  std::string& text = sql.emplace_back(query.sql + ';' + describe(query.parameters));
  if (text.size() > max_size) text = text.substr(0, text.find_last_of(" \n", max_size)) + " ...";
}

std::string query_page(std::string_view query, const Publication& publication,
                       std::string_view outcome) {
  std::string links;
  for (const Example& example : publication.examples)
    links += fmt::format("\n<a href=\"/sparql?query={}\">{}</a>", in_address(example.query),
                         escape_markup(example.title));
  return page("Query", "query",
              fmt::format(R"(<p id="examples">Examples:{}</p>
<form action="/sparql" method="post">
<textarea name="query" aria-label="SPARQL query" rows="12" spellcheck="false" autofocus data-completions="{}">
{}</textarea>
<p><button>Run</button> <small>Ctrl+Enter runs, Ctrl+Space completes</small></p>
</form>
<script src="/rifd2rme.js" defer></script>
{})",
                          links, escape_markup(completions_of(publication)), escape_markup(query),
                          outcome));
}

std::string result_section(const ShownAnswer& answer, const sparql::Query& query,
                           std::string_view text, const Publication& publication) {
  const bool is_ask = query.form == sparql::Query::Form::ask;
  std::string section;
  for (const Diagnostic& warning : answer.warnings)
    section += fmt::format("<pre class=\"warning\" role=\"status\">{}</pre>\n",
                           escape_markup(warning.render()));
  std::string links;
  for (const sparql::ResultFormat& format : sparql::result_formats()) {
    if (format.is_for_graphs == query.makes_a_graph())
      links += fmt::format("\n<a href=\"/sparql?query={0}&amp;format={1}\">{1}</a>",
                           in_address(text), format.name);
  }
  section += fmt::format("<p id=\"formats\">{} in <span id=\"time\">{:.3f} s</span>{}. As{}</p>\n",
                         is_ask ? "Answered" : count_of(answer.count, "row"), answer.time.count(),
                         answer.count > answer.rows.size()
                             ? fmt::format(", of which the first {} are shown", answer.rows.size())
                             : "",
                         links);
  section +=
      fmt::format("<details id=\"sql\"><summary>SQL: {} {}</summary><pre>{}</pre></details>\n",
                  answer.sql_count, answer.sql_count == 1 ? "query" : "queries",
                  escape_markup(join(answer.sql, "\n\n")));
  if (is_ask)
    return section + fmt::format("<p id=\"result\">{}</p>\n", answer.count == 0 ? "No" : "Yes");

  Prefixes prefixes = query.prefixes;
  prefixes.fill_from(publication.vocabulary.prefixes);
  const std::vector<std::string> columns = columns_of(query);
  return section +
         fmt::format("<div id=\"rows\" tabindex=\"0\">\n{}</div>\n",
                     html_table("result", columns, result_rows(answer, columns.size(), prefixes)));
}

std::string error_section(std::string_view message) {
  return fmt::format("<pre id=\"error\" role=\"alert\">{}</pre>\n", escape_markup(message));
}

std::string resource_page(const Value& resource, const ShownAnswer& triples,
                          std::size_t max_references, const Prefixes& prefixes) {
  std::string properties;
  std::string references;
  std::size_t count = 0;
  for (const std::vector<Result>& triple : triples.rows) {
    const bool is_own = triple[0] == resource;
    count += is_own ? 0U : 1U;
    (is_own ? properties : references) += fmt::format(
        "<tr><td>{}</td><td>{}</td></tr>\n", term_markup(triple[is_own ? 1 : 0].value(), prefixes),
        term_markup(triple[is_own ? 2 : 1].value(), prefixes));
  }
  std::string body = fmt::format(
      "<p><code id=\"iri\">{0}</code> as <a href=\"/resource?iri={1}&amp;format=ttl\">Turtle</a> "
      "or <a href=\"/resource?iri={1}&amp;format=jsonld\">JSON-LD</a></p>\n",
      escape_markup(resource.text()), in_address(resource.text()));
  if (!properties.empty()) body += html_table("properties", {"property", "value"}, properties);
  if (!references.empty())
    body += fmt::format("<h2>Referred to by{}</h2>\n{}",
                        count >= max_references ? fmt::format(" (the first {})", count) : "",
                        html_table("references", {"resource", "property"}, references));
  return page(label_of(resource, triples), "resource", body);
}

}  // namespace rifd2rme
