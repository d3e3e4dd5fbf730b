#include "sparql/results/result_formats.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "kb/lexical.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "sparql/results/rdf_xml.hpp"

namespace rifd2rme::sparql {
namespace {

using Row = std::span<const TermId>;

/// Writes `head`, what `write` makes of each row, and `tail`, in large blocks.
template <typename Write>
void write_rows(const Answer& answer, const Sink& sink, std::string block, const Write& write,
                std::string_view tail = "") {
  constexpr std::size_t block_size = std::size_t{64} << 10U;
  for (std::size_t number = 0; number < answer.rows->size(); ++number) {
    for (std::size_t column = 0; column <= answer.columns.size(); ++column) {
      write(block, number, column);
      if (block.size() >= block_size) sink(std::exchange(block, {}));
    }
  }
  sink(block.append(tail));
}

std::string_view truth_of_ask(const Answer& answer) {
  return answer.rows->size() == 0 ? "false" : "true";
}

std::string full_form(const Value& term) { return write_term(term, {}); }
std::string bare_text(const Value& term) {
  return term.is_local() ? full_form(term).substr(2) : term.text();
}
const char* kind_name(const Value& term) {
  return term.is_iri() ? "uri" : (term.is_local() ? "bnode" : "literal");
}

/// The attribute that a literal has in JSON and XML, with an empty name if it has none.
std::pair<std::string_view, std::string_view> qualifier_of(const Value& term) {
  if (!term.is_literal() || term.type() == Datatype::string) return {};
  if (term.type() == Datatype::lang_string) return {"xml:lang", term.language()};
  return {"datatype", term.datatype()};
}

/// N-Triples escapes a string as JSON does.
std::string json_string(std::string_view text) {
  return '"' + escape_text(text, Value::Kind::literal) + '"';
}

void write_json(const Answer& answer, const Sink& sink) {
  if (answer.form == Query::Form::ask) {
    sink(fmt::format("{{\"head\": {{}}, \"boolean\": {}}}\n", truth_of_ask(answer)));
    return;
  }
  std::vector<std::string> names(answer.columns.size());
  std::ranges::transform(answer.columns, names.begin(), json_string);
  std::string_view comma;
  const auto write = [&](std::string& out, std::size_t row, std::size_t column) {
    if (column == 0) out += row == 0 ? "\n {" : ",\n {";
    if (column == names.size()) {
      out += '}';
      comma = "";
    } else if (const TermId id = (*answer.rows)[row][column]; id != unbound) {
      const auto [name, value] = qualifier_of(answer[id]);
      out +=
          fmt::format(R"({}{}: {{"type": "{}", "value": {}{}}})", std::exchange(comma, ", "),
                      names[column], kind_name(answer[id]), json_string(bare_text(answer[id])),
                      name.empty() ? "" : fmt::format(R"(, "{}": {})", name, json_string(value)));
    }
  };
  write_rows(
      answer, sink,
      fmt::format(R"({{"head": {{"vars": [{}]}}, "results": {{"bindings": [)", join(names, ", ")),
      write, "\n]}}\n");
}

void check_xml(const Answer& answer) {
  const auto is_forbidden = [](char c) { return is_ascii(c) && c < ' ' && !is_space(c); };
  for (std::size_t row = 0; row < answer.rows->size(); ++row) {
    for (const TermId term : (*answer.rows)[row]) {
      const std::string& text = answer[term].text();
      if (answer[term].is_literal() &&
          (std::ranges::any_of(text, is_forbidden) || text.find("\uFFFE") != std::string::npos ||
           text.find("\uFFFF") != std::string::npos))
        throw Error(fmt::format("XML cannot hold a character of {}", quote_briefly(text)),
                    "ask for another format");
    }
  }
}

void write_xml(const Answer& answer, const Sink& sink) {
  std::string head =
      "<?xml version=\"1.0\"?>\n<sparql xmlns=\"http://www.w3.org/2005/sparql-results#\">\n<head>";
  for (const std::string& name : answer.columns)
    head += fmt::format(R"(<variable name="{}"/>)", name);
  if (answer.form == Query::Form::ask) {
    sink(fmt::format("{}</head>\n<boolean>{}</boolean>\n</sparql>\n", head, truth_of_ask(answer)));
    return;
  }
  const auto write = [&](std::string& out, std::size_t row, std::size_t column) {
    if (column == 0) out += "<result>";
    if (column == answer.columns.size()) {
      out += "</result>\n";
    } else if (const TermId id = (*answer.rows)[row][column]; id != unbound) {
      const auto [name, value] = qualifier_of(answer[id]);
      out += fmt::format(R"(<binding name="{0}"><{1}{2}>{3}</{1}></binding>)",
                         answer.columns[column], kind_name(answer[id]),
                         name.empty() ? "" : fmt::format(R"( {}="{}")", name, escape_markup(value)),
                         escape_markup(bare_text(answer[id])));
    }
  };
  write_rows(answer, sink, head + "</head>\n<results>\n", write, "</results>\n</sparql>\n");
}

std::string csv_field(const Value& term) {
  if (term.is_local()) return full_form(term);
  return term.text().find_first_of("\",\r\n") == std::string::npos
             ? term.text()
             : '"' + replace_all(term.text(), "\"", "\"\"") + '"';
}

void write_fields(const Answer& answer, const Sink& sink, const std::string& head,
                  std::string_view between, std::string_view end,
                  std::string (*field)(const Value&)) {
  if (answer.form == Query::Form::ask) {
    sink(std::string(truth_of_ask(answer)).append(end));
    return;
  }
  write_rows(answer, sink, head, [&](std::string& out, std::size_t number, std::size_t column) {
    const Row row = (*answer.rows)[number];
    if (column == row.size() || column != 0) out += column == row.size() ? end : between;
    if (column != row.size() && row[column] != unbound) out += field(answer[row[column]]);
  });
}

void write_csv(const Answer& answer, const Sink& sink) {
  write_fields(answer, sink, join(answer.columns, ",") + "\r\n", ",", "\r\n", csv_field);
}

void write_tsv(const Answer& answer, const Sink& sink) {
  write_fields(answer, sink,
               (answer.columns.empty() ? "" : "?") + join(answer.columns, "\t?") + '\n', "\t", "\n",
               full_form);
}

void write_n_triples(const Answer& answer, const Sink& sink) {
  write_fields(answer, sink, "", " ", " .\n", full_form);
}

void write_turtle(const Answer& answer, const Sink& sink) {
  Abbreviations names;
  const TermRows& triples = *answer.rows;
  for (std::size_t i = 0; i < triples.size(); ++i)
    names.cover(answer[triples[i][1]].text(), answer.prefixes);
  const auto has_subject_of = [&](std::size_t a, std::size_t b) {
    return b < triples.size() && triples[a][0] == triples[b][0];
  };
  write_rows(answer, sink, names.declarations(),
             [&](std::string& out, std::size_t row, std::size_t column) {
               if (column == 3) {
                 out += has_subject_of(row, row + 1) ? ";\n" : ".\n";
               } else if (column == 0 && has_subject_of(row, row - 1)) {
                 out += "  ";
               } else {
                 out += write_term(answer[triples[row][column]], names) + ' ';
               }
             });
}

void write_table(const Answer& answer, const Sink& sink) {
  constexpr std::size_t widest = 80;
  if (answer.form == Query::Form::ask) {
    write_tsv(answer, sink);
    return;
  }
  std::vector<std::size_t> widths(answer.columns.size());
  std::ranges::transform(answer.columns, widths.begin(), count_characters);
  for (std::size_t row = 0; row < answer.rows->size(); ++row) {
    for (std::size_t i = 0; i < widths.size(); ++i)
      widths[i] =
          std::max(widths[i],
                   std::min(widest, count_characters(short_form(answer, (*answer.rows)[row][i]))));
  }
  const auto cell = [&](const std::string& text, std::size_t column) {
    return fmt::format(
        "| {}{} ", text,
        std::string(widths[column] - std::min(widths[column], count_characters(text)), ' '));
  };
  std::string head;
  std::string rule;
  for (std::size_t i = 0; i < widths.size(); ++i) {
    head += cell(answer.columns[i], i);
    rule += cell(std::string(widths[i], '-'), i);
  }
  write_rows(answer, sink, fmt::format("{}|\n{}|\n", head, rule),
             [&](std::string& out, std::size_t row, std::size_t column) {
               out += column == widths.size()
                          ? "|\n"
                          : cell(short_form(answer, (*answer.rows)[row][column]), column);
             });
}

}  // namespace

std::span<const ResultFormat> result_formats() {
  static const std::array<ResultFormat, 8> formats{
      {{"json", "application/sparql-results+json", false, write_json},
       {"xml", "application/sparql-results+xml", false, write_xml, check_xml},
       {"csv", "text/csv", false, write_csv},
       {"tsv", "text/tab-separated-values", false, write_tsv},
       {"table", "text/plain", false, write_table},
       {"ttl", "text/turtle", true, write_turtle},
       {"nt", "application/n-triples", true, write_n_triples},
       {"rdf", "application/rdf+xml", true, write_rdf_xml, [](const Answer& triples) {
          check_xml(triples);
          check_rdf_xml(triples);
        }}}};
  return formats;
}

std::string short_form(const Answer& answer, TermId term) {
  if (term == unbound) return "";
  const Value& value = answer[term];
  if (value.is_iri()) return answer.prefixes.abbreviate(value.text());
  const auto [name, qualifier] = qualifier_of(value);
  if (name != "datatype") return full_form(value);
  const Datatype type = value.type();
  const bool is_bare = type == Datatype::integer || type == Datatype::decimal ||
                       type == Datatype::boolean || type == Datatype::double_precision;
  if (is_bare && is_valid_lexical(value.text(), type)) return value.text();
  return json_string(value.text()) + "^^" + answer.prefixes.abbreviate(qualifier);
}

}  // namespace rifd2rme::sparql
