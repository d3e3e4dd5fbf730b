#include "engine/syntax/presentation_reader.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "engine/syntax/formula_parser.hpp"
#include "engine/syntax/reading.hpp"
#include "engine/syntax/xml_names.hpp"

namespace rifd2rme::syntax {
namespace {

/// Each function reads the production that it is named after.
class PresentationReader {
 public:
  PresentationReader(const Source& source, Diagnostics& diagnostics)
      : tokens_(source), parser_(tokens_, diagnostics), diagnostics_(&diagnostics) {}

  Document document() {
    Document result;
    // The document's annotation uses prefixes that are declared after it.
    skip_annotation();
    result.node.position = tokens_.position();
    tokens_.expect("Document");
    tokens_.expect("(");
    prologue();
    const std::size_t imports = tokens_.mark();
    tokens_.move_to(0);
    result.node.annotation = parser_.node().annotation;
    tokens_.move_to(imports);

    while (!result.group && !tokens_.peek().is(")")) {
      Node start = parser_.node();
      if (tokens_.take("Import")) {
        result.imports.push_back(import(std::move(start)));
      } else if (tokens_.peek().is("Group")) {
        result.group = group(std::move(start));
      } else {
        throw tokens_.unexpected("Import or Group");
      }
    }
    result.prefixes = parser_.prefixes;
    // Brackets prove nothing once a sentence has been skipped.
    if (recovered_) return result;
    tokens_.expect(")");
    finish();
    result.comments = tokens_.comments();
    return result;
  }

  Formula condition(const Prefixes& inherited) {
    parser_.prefixes = inherited;
    prologue();
    Formula result = parser_.formula();
    finish();
    return result;
  }

 private:
  [[nodiscard]] bool at_end() const { return tokens_.peek().kind == Token::Kind::end; }

  void finish() const {
    if (!at_end()) throw tokens_.unexpected("the end of the file");
  }

  void skip_annotation() {
    for (int open = 0; !at_end() && (open > 0 || tokens_.peek().is("(*"));) {
      const Token& token = tokens_.next();
      if (token.is("(*")) ++open;
      if (token.is("*)")) --open;
    }
  }

  void prologue() {
    while (tokens_.peek().is("Base") || tokens_.peek().is("Prefix")) {
      const bool is_base = tokens_.next().is("Base");
      tokens_.expect("(");
      if (is_base) {
        parser_.base = parser_.iri();
      } else {
        if (tokens_.peek().kind != Token::Kind::word) throw tokens_.unexpected("a prefix's name");
        std::string name = tokens_.next().text;
        parser_.prefixes.declare(std::move(name), parser_.iri());
      }
      tokens_.expect(")");
    }
  }

  Import import(Node start) {
    tokens_.expect("(");
    Import result{.node = std::move(start), .location = parser_.iri()};
    if (!tokens_.peek().is(")")) result.profile = parser_.iri();
    tokens_.expect(")");
    return result;
  }

  Sentence group(Node start) {
    const FormulaParser::Nesting nesting(parser_);
    Sentence result{.node = std::move(start)};
    tokens_.expect("Group");
    if (!tokens_.peek().is("(") && tokens_.peek().kind != Token::Kind::number) {
      const Position position = tokens_.position();
      result.strategy = parser_.constant().text();
      require_known_strategy(result.strategy, position);
    }
    if (tokens_.peek().kind == Token::Kind::number) {
      const Position position = tokens_.position();
      result.priority = parse_priority(tokens_.next().text, position);
    }
    tokens_.expect("(");
    // A group may hold very many facts, which a growing vector would move again and again.
    std::deque<Sentence> children;
    while (!tokens_.take(")") && !(recovered_ && at_end())) {
      tokens_.forget();
      const Position position = tokens_.position();
      diagnostics_->stop_on_too_many_errors();
      try {
        children.push_back(sentence());
      } catch (const LimitError&) {
        throw;
      } catch (const Error& error) {
        diagnostics_->add(error.diagnostic());
        recovered_ = true;
        tokens_.recover(position);
      }
    }
    result.children.reserve(children.size());
    for (; !children.empty(); children.pop_front())
      result.children.push_back(std::move(children.front()));
    return result;
  }

  Sentence sentence() {
    if (at_end()) throw tokens_.unexpected("')'");
    Node start = parser_.node();
    return tokens_.peek().is("Group") ? group(std::move(start)) : rule(std::move(start));
  }

  Sentence rule(Node start) {
    const FormulaParser::Nesting nesting(parser_);
    if (tokens_.take("Forall")) return forall(std::move(start));
    Sentence result{.kind = Sentence::Kind::implication};
    if (tokens_.take("If")) {
      result.node = std::move(start);
      result.formulas.push_back(parser_.formula());
      tokens_.expect("Then");
      result.children.push_back(action_block(parser_.node()));
      return result;
    }
    Sentence head = action_block(std::move(start));
    if (head.kind != Sentence::Kind::facts || !tokens_.take(":-")) return head;
    result.node = {head.node.position, std::exchange(head.formulas.front().node.annotation, {})};
    result.formulas.push_back(parser_.formula());
    result.children.push_back(std::move(head));
    return result;
  }

  Sentence forall(Node start) {
    Sentence result{
        .node = std::move(start), .kind = Sentence::Kind::forall, .variables = parser_.variables()};
    if (tokens_.take("such")) {
      tokens_.expect("that");
      while (!tokens_.peek().is("(")) result.formulas.push_back(parser_.formula());
    }
    tokens_.expect("(");
    result.children.push_back(rule(parser_.node()));
    tokens_.expect(")");
    return result;
  }

  [[nodiscard]] const std::string_view* action_name() const {
    return std::ranges::find_if(action_names,
                                [&](std::string_view name) { return tokens_.peek().is(name); });
  }

  Sentence action_block(Node start) {
    Sentence result{.node = {start.position}, .kind = Sentence::Kind::block};
    if (tokens_.take("Do")) {
      result.node = std::move(start);
      tokens_.expect("(");
      while (tokens_.take("(")) result.action_variables.push_back(action_variable());
      result.actions.push_back(action(parser_.node()));
      while (!tokens_.take(")")) result.actions.push_back(action(parser_.node()));
    } else if (action_name() != action_names.end()) {
      // The paper writes its actions with no Do around them.
      result.actions.push_back(action(std::move(start)));
      while (action_name() != action_names.end()) result.actions.push_back(action(parser_.node()));
    } else {
      result.kind = Sentence::Kind::facts;
      require_facts(result.formulas.emplace_back(parser_.formula(std::move(start))));
    }
    return result;
  }

  ActionVariable action_variable() {
    ActionVariable result{.variable = parser_.term()};
    if (result.variable.kind != Term::Kind::variable) {
      throw Error(result.variable.node.position, "expected an action variable");
    }
    Node start = parser_.node();
    if (tokens_.take("New")) {
      result.creation = std::move(start);
      tokens_.expect("(");
      tokens_.expect(")");
    } else {
      result.frame = parser_.formula(std::move(start));
    }
    tokens_.expect(")");
    return result;
  }

  Action action(Node start) {
    const std::string_view* name = action_name();
    if (name == action_names.end()) throw tokens_.unexpected("an action");
    tokens_.next();
    tokens_.expect("(");
    Action result{.node = std::move(start),
                  .kind = static_cast<Action::Kind>(name - action_names.begin())};
    if (result.kind == Action::Kind::retraction && !parser_.at_atom()) {
      retracted(result);
    } else {
      result.target = parser_.formula();
    }
    require_fitting_target(result);
    tokens_.expect(")");
    return result;
  }

  /// The target of a Retract that starts with a term: a frame, an object, or an object and a slot.
  void retracted(Action& result) {
    Node start = parser_.node();
    Term first = parser_.term();
    if (tokens_.peek().is("[") || tokens_.peek().is("#")) {
      result.target = parser_.formula_after(std::move(start), std::move(first));
      return;
    }
    first.node = std::move(start);
    result.terms.push_back(std::move(first));
    if (!tokens_.peek().is(")")) result.terms.push_back(parser_.term());
  }

  Tokens tokens_;
  FormulaParser parser_;
  Diagnostics* diagnostics_;
  bool recovered_ = false;
};

}  // namespace

Document read_presentation_document(const Source& source, Diagnostics& diagnostics) {
  return PresentationReader(source, diagnostics).document();
}

Formula read_presentation_condition(const Source& source, const Prefixes& inherited,
                                    Diagnostics& diagnostics) {
  return PresentationReader(source, diagnostics).condition(inherited);
}

}  // namespace rifd2rme::syntax
