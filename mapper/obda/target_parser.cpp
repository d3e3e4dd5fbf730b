#include "mapper/obda/target_parser.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/support/text.hpp"
#include "mapper/vocabulary/string_template.hpp"

namespace rifd2rme {
namespace {

class TargetParser {
 public:
  TargetParser(FrameBuilder& frames, const Value& mapping, std::size_t start, std::size_t end,
               ReadingBudget& budget)
      : frames_(&frames),
        mapping_(&mapping),
        budget_(&budget),
        text_(std::string_view(frames.position(0).file->text()).substr(0, end)),
        at_(start) {}

  void statements() {
    do {
      if (!take_keyword("GRAPH")) {
        triples(std::nullopt);
        continue;
      }
      const Value graph = term();
      require('{');
      do {
        triples(graph);
      } while (!take('}'));
      take('.');
    } while (peek() != '\0');
  }

 private:
  [[nodiscard]] Error fault(std::string message, std::string hint = "") const {
    return {frames_->position(at_), std::move(message), std::move(hint)};
  }

  char peek() {
    while (at_ < text_.size() && is_space(text_[at_])) ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool take(char c) {
    if (peek() != c) return false;
    ++at_;
    return true;
  }

  void require(char c) {
    if (!take(c)) throw fault(fmt::format("expected '{}'", c));
  }

  bool take_keyword(std::string_view word) {
    peek();
    const std::size_t end = at_ + word.size();
    if (end >= text_.size() || ascii_upper(text_.substr(at_, word.size())) != word ||
        (!is_space(text_[end]) && text_[end] != '<'))
      return false;
    at_ = end;
    return true;
  }

  void triples(const std::optional<Value>& graph) {
    peek();
    const std::size_t start = at_;
    const Value subject = term();
    frames_->add(*mapping_, "subject", subject, start);
    if (graph) frames_->add(subject, "graph", *graph, start);
    do {
      if (peek() == '.' || peek() == '}' || peek() == '\0') break;
      const std::size_t offset = at_;
      const Value pair = frames_->add_node(subject, "pair", offset);
      frames_->add(pair, "predicate",
                   take_keyword("A") ? constant(Value::iri(ns::rdf("type")), offset) : term(),
                   offset);
      do {
        peek();
        const std::size_t object = at_;
        frames_->add(pair, "object", term(), object);
      } while (take(','));
    } while (take(';'));
    if (!take('.') && peek() != '\0' && peek() != '}') throw fault("expected '.', ';' or ','");
  }

  Value constant(Value value, std::size_t offset) {
    Value node = frames_->node();
    frames_->add(node, "constant", std::move(value), offset);
    return node;
  }

  /// Text and columns in turn, up to a character that `ends` it.
  template <typename Ends>
  std::vector<std::string> parts_until(const Ends& ends) {
    std::vector<std::string> parts(1);
    while (at_ < text_.size() && !ends(text_[at_])) {
      if (text_[at_] == '{') {
        const std::size_t end = text_.find_first_of("{}\n", at_ + 1);
        if (end == std::string_view::npos || text_[end] != '}' || end == at_ + 1)
          throw fault("a column's name stands in a pair of braces");
        parts.emplace_back(text_.substr(at_ + 1, end - at_ - 1));
        parts.emplace_back();
        at_ = end + 1;
      } else if (text_[at_] == '\\' && at_ + 1 < text_.size()) {
        take_escape(parts.back());
      } else {
        parts.back() += text_[at_++];
      }
    }
    return parts;
  }

  void take_escape(std::string& out) {
    constexpr std::string_view letters = "tbnrf";
    constexpr std::string_view meanings = "\t\b\n\r\f";
    const char letter = text_[at_ + 1];
    const std::string_view digits =
        text_.substr(at_ + 2, letter == 'u' ? 4 : (letter == 'U' ? 8 : 0));
    if (letter == 'u' || letter == 'U') {
      const unsigned long code = digits.size() >= 4 && std::ranges::all_of(digits, is_hex_digit)
                                     ? std::stoul(std::string(digits), nullptr, 16)
                                     : 0xD800;
      if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        throw fault("this escape is no character");
      append_character(out, static_cast<char32_t>(code));
    } else {
      out +=
          letters.find(letter) == std::string_view::npos ? letter : meanings[letters.find(letter)];
    }
    at_ += 2 + digits.size();
  }

  /// A name with no brackets around it. A full stop at its end is not part of it.
  std::vector<std::string> bare_parts() {
    return parts_until([&](char c) {
      const char next = at_ + 1 < text_.size() ? text_[at_ + 1] : ' ';
      return is_space(c) || c == ',' || c == '}' ||
             ((c == '.' || c == ';') && (is_space(next) || next == '}')) ||
             (c == ';' && next != '{' && !is_alphanumeric(next));
    });
  }

  std::vector<std::string> enclosed_parts(char closing) {
    const std::size_t start = at_++;
    std::vector<std::string> parts = parts_until([&](char c) { return c == closing; });
    if (at_ == text_.size())
      throw Error(frames_->position(start), fmt::format("this has no closing {}", closing));
    ++at_;
    return parts;
  }

  std::vector<std::string> iri_parts() {
    if (peek() == '<') return enclosed_parts('>');
    const std::size_t start = at_;
    std::vector<std::string> parts = bare_parts();
    const std::size_t colon = parts.front().find(':');
    const Prefix* prefix = colon == std::string::npos
                               ? nullptr
                               : frames_->document.prefixes.find(parts.front().substr(0, colon));
    if (prefix != nullptr) {
      parts.front().replace(0, colon + 1, prefix->iri);
      return parts;
    }
    at_ = start;
    if (colon == std::string::npos) throw fault("expected an IRI, a literal or a {column}");
    throw fault(fmt::format("the prefix {} is not declared",
                            quote_briefly(parts.front().substr(0, colon + 1))),
                "declare it under [PrefixDeclaration]; a whole IRI stands in <angle brackets>");
  }

  Value node_of(const std::vector<std::string>& parts, const std::string& kind,
                std::size_t offset) {
    std::string text;
    for (std::size_t i = 0; i < parts.size(); ++i)
      text +=
          i % 2 == 0 ? escape_template_text(parts[i]) : '{' + escape_template_text(parts[i]) + '}';
    budget_->spend(text.size(), frames_->position(offset));
    if (parts.size() == 1 && kind == "literal")
      return constant(Value::string(parts.front()), offset);
    if (parts.size() == 1 && kind == "iri" && has_scheme(parts.front()))
      return constant(Value::iri(parts.front()), offset);
    Value node = frames_->node();
    const bool is_column = parts.size() == 3 && parts.front().empty() && parts.back().empty();
    frames_->add(node, is_column ? "column" : "template", is_column ? parts[1] : text, offset);
    frames_->add(node, "kind", kind, offset);
    return node;
  }

  Value literal(std::size_t offset) {
    const bool is_quoted = peek() == '"' || peek() == '\'';
    const std::size_t end = text_.find('}', at_);
    Value node =
        node_of(is_quoted ? enclosed_parts(peek()) : parts_until([&](char) { return at_ > end; }),
                "literal", offset);
    const std::size_t qualifier = at_;
    if (text_.substr(at_, 2) == "^^") {
      at_ += 2;
      frames_->add(node, "datatype", node_of(iri_parts(), "iri", qualifier), qualifier);
    } else if (text_.substr(at_, 1) == "@") {
      ++at_;
      frames_->add(node, "language", node_of(bare_parts(), "literal", qualifier), qualifier);
    }
    return node;
  }

  Value term() {
    const char first = peek();
    const std::size_t offset = at_;
    if (first == '"' || first == '\'' || first == '{') return literal(offset);
    if (first == '[' || first == '(')
      throw fault("a blank node is written _:name{column}, and a list is not read");
    if (text_.substr(at_, 2) == "<<") throw fault("RDF-star is not supported");
    if (text_.substr(at_, 2) == "_:") {
      at_ += 2;
      return node_of(bare_parts(), "blank", offset);
    }
    if (const std::vector<std::string> word =
            first == '<' ? std::vector<std::string>() : bare_parts();
        word.size() == 1) {
      for (const Datatype type :
           {Datatype::integer, Datatype::decimal, Datatype::double_precision, Datatype::boolean}) {
        const std::string lexical =
            type == Datatype::boolean ? ascii_lower(word.front()) : word.front();
        if (is_valid_lexical(lexical, type)) return constant(Value::literal(lexical, type), offset);
      }
    }
    at_ = offset;
    return node_of(iri_parts(), "iri", offset);
  }

  FrameBuilder* frames_;
  const Value* mapping_;
  ReadingBudget* budget_;
  std::string_view text_;  ///< The file up to the target's end.
  std::size_t at_;
};

}  // namespace

void add_obda_target(FrameBuilder& frames, const Value& mapping, std::size_t start, std::size_t end,
                     ReadingBudget& budget) {
  TargetParser(frames, mapping, start, end, budget).statements();
}

}  // namespace rifd2rme
