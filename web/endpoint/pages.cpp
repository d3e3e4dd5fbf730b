#include "web/endpoint/pages.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "sparql/results/result_formats.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t max_shown_rows = 1000;

std::string in_address(std::string_view text) { return percent_encode(text, is_unreserved); }

std::string page(std::string_view title, std::string_view body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}</title>
<link rel="stylesheet" href="/rifd2rme.css">
<nav><a href="/">SPARQL endpoint</a></nav>
<main>
<h1>{0}</h1>
{1}</main>
</html>
)",
                     escape_markup(title), body);
}

/// An IRI links to its page here, whatever its scheme, and never to itself.
std::string term_cell(const sparql::Answer& answer, sparql::TermId term) {
  const Value& value = answer[term];
  if (value.is_iri())
    return fmt::format(R"(<td><a href="/resource?iri={}">{}</a></td>)", in_address(value.text()),
                       escape_markup(short_form(answer, term)));
  if (value.is_local()) return fmt::format("<td>{}</td>", escape_markup(short_form(answer, term)));
  std::string note;
  if (value.type() != Datatype::string)
    note = fmt::format(" <small>{}</small>",
                       escape_markup(value.type() == Datatype::lang_string
                                         ? '@' + value.language()
                                         : answer.prefixes.abbreviate(value.datatype())));
  return fmt::format("<td>{}{}</td>", escape_markup(value.text()), note);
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

}  // namespace

std::string query_page(std::string_view query, const std::vector<Example>& examples,
                       std::string_view outcome) {
  std::string links;
  for (const Example& example : examples)
    links += fmt::format("\n<a href=\"/sparql?query={}\">{}</a>", in_address(example.query),
                         escape_markup(example.title));
  return page("Query", fmt::format(R"(<p id="examples">Examples:{}</p>
<form action="/sparql" method="post">
<textarea name="query" aria-label="SPARQL query" rows="12" spellcheck="false" autofocus>
{}</textarea>
<p><button>Run</button> <small>Ctrl+Enter</small></p>
</form>
<script src="/rifd2rme.js" defer></script>
{})",
                                   links, escape_markup(query), outcome));
}

std::string result_section(const sparql::Answer& answer, std::string_view query) {
  const std::size_t count = answer.rows->size();
  if (answer.form == sparql::Query::Form::ask)
    return fmt::format("<p id=\"result\">{}</p>\n", count == 0 ? "No" : "Yes");
  std::string rows;
  for (std::size_t row = 0; row < std::min(count, max_shown_rows); ++row) {
    rows += "<tr>";
    for (const sparql::TermId term : (*answer.rows)[row]) rows += term_cell(answer, term);
    rows += "</tr>\n";
  }
  std::string links;
  for (const sparql::ResultFormat& format : sparql::result_formats()) {
    if (format.is_for_graphs == (answer.form != sparql::Query::Form::select))
      links += fmt::format("\n<a href=\"/sparql?query={0}&amp;format={1}\">{1}</a>",
                           in_address(query), format.name);
  }
  return fmt::format("<p id=\"formats\">{}{}. As{}</p>\n{}", count_of(count, "row"),
                     count > max_shown_rows
                         ? fmt::format(", of which the first {} are shown", max_shown_rows)
                         : "",
                     links, html_table("result", answer.columns, rows));
}

std::string error_section(std::string_view message) {
  return fmt::format("<pre id=\"error\" role=\"alert\">{}</pre>\n", escape_markup(message));
}

std::string resource_page(const Value& resource, const sparql::Answer& triples,
                          std::size_t max_references) {
  std::string properties;
  std::string references;
  std::size_t count = 0;
  for (std::size_t row = 0; row < triples.rows->size(); ++row) {
    const std::span<const sparql::TermId> triple = (*triples.rows)[row];
    const bool is_own = triples[triple[0]] == resource;
    count += is_own ? 0U : 1U;
    (is_own ? properties : references) +=
        fmt::format("<tr>{}{}</tr>\n", term_cell(triples, triple[is_own ? 1 : 0]),
                    term_cell(triples, triple[is_own ? 2 : 1]));
  }
  std::string body = fmt::format("<p><a href=\"/resource?iri={}&amp;format=ttl\">Turtle</a></p>\n",
                                 in_address(resource.text()));
  if (!properties.empty()) body += html_table("properties", {"property", "value"}, properties);
  if (!references.empty())
    body += fmt::format("<h2>Referred to by{}</h2>\n{}",
                        count >= max_references ? fmt::format(" (the first {})", count) : "",
                        html_table("references", {"resource", "property"}, references));
  return page(resource.text(), body);
}

}  // namespace rifd2rme
