#include "sparql/results/result_formats.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "kb/lexical.hpp"
#include "kb/rdf/document_writer.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "kb/support/text.hpp"
#include "sparql/results/graph_writers.hpp"

namespace rifd2rme::sparql {
namespace {

std::string label_of(const Value& node) { return write_term(node, {}).substr(2); }

const char* kind_name(const Value& term) {
  return term.is_iri() ? "uri" : (term.is_local() ? "bnode" : "literal");
}

/// The attribute that a literal has in JSON and XML, with an empty name if it has none.
std::pair<std::string_view, std::string_view> qualifier_of(const Value& term) {
  if (!term.is_literal() || term.type() == Datatype::string) return {};
  if (term.type() == Datatype::lang_string) return {"xml:lang", term.language()};
  return {"datatype", term.datatype()};
}

class TruthWriter final : public ResultWriter {
 public:
  TruthWriter(std::string_view before, std::string_view after, Sink sink)
      : ResultWriter(std::move(sink)), after_(after) {
    block() = before;
  }

 private:
  void append_row(Row /*row*/, std::string& /*out*/) override { is_true_ = true; }
  void append_end(std::string& out) override {
    out.append(is_true_ ? "true" : "false").append(after_);
  }

  std::string_view after_;
  bool is_true_ = false;
};

class JsonWriter final : public ResultWriter {
 public:
  static constexpr std::string_view before_truth = R"({"head": {}, "boolean": )";
  static constexpr std::string_view after_truth = "}\n";

  JsonWriter(const Query& query, Sink sink) : ResultWriter(std::move(sink)) {
    for (const std::string& name : columns_of(query))
      append_json_string(names_.emplace_back(), name);
    block() = fmt::format(R"({{"head": {{"vars": [{}]}}, "results": {{"bindings": [)",
                          join(names_, ", "));
  }

 private:
  void append_row(Row row, std::string& out) override {
    out += std::exchange(has_rows_, true) ? ",\n {" : "\n {";
    std::string_view comma;
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (row[i] == nullptr) continue;
      out.append(std::exchange(comma, ", "))
          .append(names_[i])
          .append(R"(: {"type": ")")
          .append(kind_name(*row[i]))
          .append(R"(", "value": )");
      if (row[i]->is_literal()) append_json_string(out, row[i]->text());
      if (row[i]->is_iri()) out.append("\"").append(row[i]->text()) += '"';
      if (row[i]->is_local()) append_json_string(out, label_of(*row[i]));
      if (const auto [name, value] = qualifier_of(*row[i]); !name.empty())
        out.append(", \"").append(name).append("\": \"").append(value) += '"';
      out += '}';
    }
    out += '}';
  }

  void append_end(std::string& out) override { out += "\n]}}\n"; }

  std::vector<std::string> names_;
  bool has_rows_ = false;
};

class XmlWriter final : public ResultWriter {
 public:
  static constexpr std::string_view before_truth =
      "<?xml version=\"1.0\"?>\n<sparql "
      "xmlns=\"http://www.w3.org/2005/sparql-results#\">\n<head></head>\n<boolean>";
  static constexpr std::string_view after_truth = "</boolean>\n</sparql>\n";

  XmlWriter(const Query& query, Sink sink)
      : ResultWriter(std::move(sink)), names_(columns_of(query)) {
    block() = before_truth.substr(0, before_truth.find("</head>"));
    for (const std::string& name : names_) block() += fmt::format(R"(<variable name="{}"/>)", name);
    block() += "</head>\n<results>\n";
  }

 private:
  void append_row(Row row, std::string& out) override {
    out += "<result>";
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (row[i] == nullptr) continue;
      out.append("<binding name=\"").append(names_[i]).append("\"><").append(kind_name(*row[i]));
      if (const auto [name, value] = qualifier_of(*row[i]); !name.empty())
        out.append(" ").append(name).append("=\"").append(xml_text(value)) += '"';
      out.append(">")
          .append(row[i]->is_local() ? label_of(*row[i]) : xml_text(row[i]->text()))
          .append("</")
          .append(kind_name(*row[i]))
          .append("></binding>");
    }
    out += "</result>\n";
  }

  void append_end(std::string& out) override { out += "</results>\n</sparql>\n"; }

  std::vector<std::string> names_;
};

class CsvWriter final : public ResultWriter {
 public:
  static constexpr std::string_view before_truth{};
  static constexpr std::string_view after_truth = "\r\n";

  CsvWriter(const Query& query, Sink sink) : ResultWriter(std::move(sink)) {
    block() = join(columns_of(query), ",") + "\r\n";
  }

 private:
  void append_row(Row row, std::string& out) override {
    const auto needs_quotes = [](char c) { return c == '"' || c == ',' || c == '\r' || c == '\n'; };
    for (const Value* const& term : row) {
      if (&term != row.data()) out += ',';
      if (term == nullptr) continue;
      if (term->is_local()) {
        append_term(out, *term);
      } else if (std::ranges::any_of(term->text(), needs_quotes)) {
        out += enclose(term->text(), '"');
      } else {
        out += term->text();
      }
    }
    out += "\r\n";
  }
};

class TsvWriter final : public ResultWriter {
 public:
  static constexpr std::string_view before_truth{};
  static constexpr std::string_view after_truth = "\n";

  TsvWriter(const Query& query, Sink sink) : ResultWriter(std::move(sink)) {
    const std::vector<std::string> names = columns_of(query);
    block() = (names.empty() ? "" : "?") + join(names, "\t?") + '\n';
  }

 private:
  void append_row(Row row, std::string& out) override {
    for (const Value* const& term : row) {
      if (&term != row.data()) out += '\t';
      if (term != nullptr) append_term(out, *term);
    }
    out += '\n';
  }
};

/// The first rows decide how wide the columns are.
class TableWriter final : public ResultWriter {
 public:
  static constexpr std::string_view before_truth{};
  static constexpr std::string_view after_truth = "\n";

  TableWriter(const Query& query, Sink sink)
      : ResultWriter(std::move(sink)), prefixes_(&query.prefixes), first_rows_{columns_of(query)} {
    for (const std::string& name : first_rows_.front()) widths_.push_back(count_characters(name));
  }

 private:
  using Texts = std::vector<std::string>;

  /// As in Turtle, with prefixes and bare numbers.
  [[nodiscard]] std::string short_form(const Value& term) const {
    if (term.is_iri()) return prefixes_->abbreviate(term.text());
    const auto [name, qualifier] = qualifier_of(term);
    if (name != "datatype") return write_term(term, {});
    const Datatype type = term.type();
    const bool is_bare = type == Datatype::integer || type == Datatype::decimal ||
                         type == Datatype::boolean || type == Datatype::double_precision;
    return is_bare && is_valid_lexical(term.text(), type)
               ? term.text()
               : write_term(Value::string(term.text()), {}) + "^^" +
                     prefixes_->abbreviate(qualifier);
  }

  void append_line(const Texts& cells, std::string& out) const {
    for (std::size_t i = 0; i < cells.size(); ++i)
      out.append("| ").append(cells[i]).append(
          1 + widths_[i] - std::min(widths_[i], count_characters(cells[i])), ' ');
    out += "|\n";
  }

  void append_row(Row row, std::string& out) override {
    constexpr std::size_t max_width = 80;
    constexpr std::size_t measured_rows = 10'000;
    Texts cells;
    cells.reserve(row.size());
    for (const Value* term : row) cells.push_back(term == nullptr ? "" : short_form(*term));
    if (first_rows_.empty()) {
      append_line(cells, out);
      return;
    }
    for (std::size_t i = 0; i < cells.size(); ++i)
      widths_[i] = std::max(widths_[i], std::min(max_width, count_characters(cells[i])));
    first_rows_.push_back(std::move(cells));
    if (first_rows_.size() > measured_rows) append_end(out);
  }

  void append_end(std::string& out) override {
    if (first_rows_.empty()) return;
    Texts rule;
    rule.reserve(widths_.size());
    for (const std::size_t width : widths_) rule.emplace_back(width, '-');
    first_rows_.insert(first_rows_.begin() + 1, std::move(rule));
    for (const Texts& cells : std::exchange(first_rows_, {})) append_line(cells, out);
  }

  const Prefixes* prefixes_;
  std::vector<Texts> first_rows_;
  std::vector<std::size_t> widths_;
};

template <typename Writer>
std::unique_ptr<ResultWriter> open_writer(const Query& query, Sink sink) {
  if (query.form == Query::Form::ask)
    return std::make_unique<TruthWriter>(Writer::before_truth, Writer::after_truth,
                                         std::move(sink));
  return std::make_unique<Writer>(query, std::move(sink));
}

template <Format format>
std::unique_ptr<ResultWriter> open_triple_writer(const Query& /*query*/, Sink sink) {
  return triple_writer(format, std::move(sink));
}

}  // namespace

void ResultWriter::add(Row row) {
  constexpr std::size_t block_size = std::size_t{64} << 10U;
  append_row(row, block_);
  if (block_.size() < block_size) return;
  pass_on(block_, false);
  block_.clear();
}

void ResultWriter::finish() {
  append_end(block_);
  pass_on(block_, true);
}

std::span<const ResultFormat> result_formats() {
  static const std::array<ResultFormat, 9> formats{
      {{"json", "application/sparql-results+json", false, open_writer<JsonWriter>},
       {"xml", "application/sparql-results+xml", false, open_writer<XmlWriter>},
       {"csv", "text/csv", false, open_writer<CsvWriter>},
       {"tsv", "text/tab-separated-values", false, open_writer<TsvWriter>},
       {"table", "text/plain", false, open_writer<TableWriter>},
       {"ttl", "text/turtle", true, turtle_writer},
       {"nt", "application/n-triples", true, open_triple_writer<Format::n_triples>},
       {"rdf", "application/rdf+xml", true, open_triple_writer<Format::rdf_xml>},
       {"jsonld", "application/ld+json", true, open_triple_writer<Format::json_ld>}}};
  return formats;
}

}  // namespace rifd2rme::sparql
