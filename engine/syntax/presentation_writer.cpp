#include "engine/syntax/presentation_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>
#include <utility>

#include "engine/syntax/layout.hpp"
#include "engine/syntax/xml_names.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

Term term_of(const Value& value) {
  if (!value.is_list() && !value.is_deferred()) return {.value = value};
  Term result{.kind = value.is_list() ? Term::Kind::list : Term::Kind::external};
  if (value.is_deferred()) result.terms.push_back({.value = Value::iri(value.text())});
  for (const Value& item : value.items()) result.terms.push_back(term_of(item));
  return result;
}

/// Whether a number reads back with its type when it is written with no quotes.
bool stands_bare(const Value& number) {
  const std::string& text = number.text();
  switch (number.type()) {
    case Datatype::integer: return true;
    case Datatype::decimal: return text.find('.') != std::string::npos;
    case Datatype::double_precision: return text.find_first_of("eE") != std::string::npos;
    default: return false;
  }
}

class PresentationWriter {
 public:
  explicit PresentationWriter(Prefixes prefixes) : prefixes_(std::move(prefixes)) {}

  Layout document(const Document& document) {
    comments_ = PendingComments(document.comments);
    const std::string heading = comments_.take_before(document.node.position);
    const Layout before = annotation(document.node);
    Layout body{.open = "Document(", .close = ")", .one_a_line = true};
    for (const Import& import : document.imports) {
      const std::string profile =
          import.profile.empty() ? "" : fmt::format(" <{}>", import.profile);
      body.parts.push_back(commented(import.node, [&] {
        return annotated(import.node, {fmt::format("Import(<{}>{})", import.location, profile)});
      }));
    }
    if (document.group) body.parts.emplace_back(sentence(*document.group)).spaced = true;
    if (const std::string last = comments_.take_rest(); !last.empty())
      body.parts.push_back(comment_of(last));

    std::vector<Layout> declarations;
    for (const Prefix& prefix : prefixes_.all()) {
      if (!used_.contains(prefix.name)) continue;
      declarations.push_back({fmt::format("Prefix({} <{}>)", prefix.name, prefix.iri)});
    }
    body.parts.insert(body.parts.begin(), declarations.begin(), declarations.end());
    if (document.node.annotation) body = Layout::sequence({before, std::move(body)}, true);
    return heading.empty() ? body : Layout::sequence({comment_of(heading), std::move(body)}, true);
  }

  std::string value(const Value& value) { return term(term_of(value)).on_one_line(); }

 private:
  Layout formula(const Formula& formula) {
    const bool starts_with_term = !formula.terms.empty() && formula.kind != Formula::Kind::exists;
    return commented(formula.node, [&] {
      return annotated(formula.node, bare_formula(formula),
                       starts_with_term && formula.terms.front().node.annotation);
    });
  }

  std::string iri(const std::string& text) {
    if (const Prefix* prefix = prefixes_.best_for(text)) used_.insert(prefix->name);
    return prefixes_.abbreviate(text);
  }

  std::string constant(const Value& value) {
    const std::string& text = value.text();
    if (value.is_iri()) return iri(text);
    if (value.is_local()) {
      return text.empty() || is_plain_name(text) ? '_' + text
                                                 : quote(text) + "^^" + iri(ns::rif("local"));
    }
    if (value.type() == Datatype::string) return quote(text);
    if (value.type() == Datatype::lang_string) return quote(text) + '@' + value.language();
    return stands_bare(value) ? text : quote(text) + "^^" + iri(value.datatype());
  }

  Layout annotation(const Node& node) {
    Layout result{.open = "(* ", .close = " *)"};
    if (!node.annotation) return {"(* *)"};
    if (node.annotation->id) result.parts.push_back({constant(*node.annotation->id)});
    if (node.annotation->meta) result.parts.push_back(formula(*node.annotation->meta));
    return result;
  }

  /// An empty annotation keeps the annotation of an inner construct from moving outwards.
  Layout annotated(const Node& node, Layout layout, bool starts_annotated = false) {
    if (!node.annotation && !starts_annotated) return layout;
    return Layout::sequence({annotation(node), std::move(layout)});
  }

  static Layout comment_of(const std::string& text) {
    return {"/* " + replace_all(replace_all(text, "*/", "* /"), "\n", "\n   ") + " */"};
  }

  /// What `write` gives, after the comments that stood before the node.
  Layout commented(const Node& node, const std::function<Layout()>& write) {
    const std::string comment = comments_.take_before(node.position);
    return comment.empty() ? write() : Layout::sequence({comment_of(comment), write()}, true);
  }

  std::vector<Layout> terms(std::span<const Term> list) {
    std::vector<Layout> result;
    for (const Term& item : list) result.push_back(term(item));
    return result;
  }

  Layout uniterm(const std::vector<Term>& list) {
    return {term(list.front()).on_one_line() + '(', terms(std::span(list).subspan(1)), ")"};
  }

  Layout term(const Term& term) {
    return commented(term.node, [&] { return bare_term(term); });
  }

  Layout bare_term(const Term& term) {
    const std::string& name = term.value.text();
    switch (term.kind) {
      case Term::Kind::constant: return annotated(term.node, {constant(term.value)});
      case Term::Kind::variable:
        return annotated(term.node, {'?' + (is_plain_name(name) ? name : quote(name))});
      case Term::Kind::list: return annotated(term.node, {"List(", terms(term.terms), ")"});
      case Term::Kind::external: break;
    }
    return annotated(term.node, {"External(", {uniterm(term.terms)}, ")"});
  }

  Layout infix(const Term& left, std::string_view symbol, const Term& right) {
    return {fmt::format("{} {} ", term(left).on_one_line(), symbol), {term(right)}};
  }

  std::vector<Layout> formulas(const std::vector<Formula>& list) {
    std::vector<Layout> result;
    result.reserve(list.size());
    for (const Formula& item : list) result.push_back(formula(item));
    return result;
  }

  std::string declared(std::string_view keyword, const std::vector<Term>& variables) {
    return fmt::format("{} {} ", keyword, Layout::sequence(terms(variables)).on_one_line());
  }

  Layout bare_formula(const Formula& formula) {
    const std::vector<Term>& list = formula.terms;
    switch (formula.kind) {
      case Formula::Kind::atom: return uniterm(list);
      case Formula::Kind::member: return infix(list[0], "#", list[1]);
      case Formula::Kind::subclass: return infix(list[0], "##", list[1]);
      case Formula::Kind::equal: return infix(list[0], "=", list[1]);
      case Formula::Kind::external: return {"External(", formulas(formula.parts), ")"};
      case Formula::Kind::conjunction: return {"And(", formulas(formula.parts), ")"};
      case Formula::Kind::disjunction: return {"Or(", formulas(formula.parts), ")"};
      case Formula::Kind::negation: return {"Not(", formulas(formula.parts), ")"};
      case Formula::Kind::exists:
        return {declared("Exists", list) + '(', formulas(formula.parts), ")"};
      case Formula::Kind::frame: break;
    }
    Layout frame{.open = term(list.front()).on_one_line() + '[', .close = "]"};
    for (std::size_t i = 1; i < list.size(); i += 2)
      frame.parts.push_back(infix(list[i], "->", list[i + 1]));
    return frame;
  }

  Layout action(const Action& given) {
    Layout call{fmt::format("{}(", action_names.at(static_cast<std::size_t>(given.kind))),
                terms(given.terms), ")"};
    if (given.target) call.parts.push_back(formula(*given.target));
    return annotated(given.node, std::move(call));
  }

  Layout block(const Sentence& sentence) {
    Layout result{.open = "Do(", .close = ")"};
    for (const ActionVariable& declaration : sentence.action_variables) {
      const Layout value = declaration.frame ? formula(*declaration.frame)
                                             : annotated(declaration.creation, {"New()"});
      result.parts.push_back({"(", {term(declaration.variable), value}, ")"});
    }
    for (const Action& one : sentence.actions)
      result.parts.push_back(commented(one.node, [&] { return action(one); }));
    return result;
  }

  Layout group(const Sentence& group) {
    Layout result{.open = "Group", .close = ")", .one_a_line = true};
    if (!group.strategy.empty()) result.open += ' ' + iri(group.strategy);
    if (group.priority) result.open += fmt::format(" {}", *group.priority);
    result.open += " (";
    for (const Sentence& child : group.children) {
      Layout& part = result.parts.emplace_back(sentence(child));
      const bool has_comment = !part.parts.empty() && part.parts.front().open.starts_with("/*");
      part.spaced = child.kind != Sentence::Kind::facts || has_comment;
    }
    return result;
  }

  Layout bare_sentence(const Sentence& given) {
    switch (given.kind) {
      case Sentence::Kind::group: return group(given);
      case Sentence::Kind::block: return block(given);
      case Sentence::Kind::facts: return formula(given.formulas.front());
      case Sentence::Kind::implication:
        return Layout::sequence(
            {{"If ", formulas(given.formulas)}, {"Then ", {sentence(given.children.front())}}});
      case Sentence::Kind::forall: break;
    }
    std::string head = declared("Forall", given.variables);
    if (!given.formulas.empty()) {
      head += "such that " + Layout::sequence(formulas(given.formulas)).on_one_line() + ' ';
    }
    return {head + '(', {sentence(given.children.front())}, ")", true};
  }

  Layout sentence(const Sentence& sentence) {
    return commented(sentence.node,
                     [&] { return annotated(sentence.node, bare_sentence(sentence)); });
  }

  Prefixes prefixes_;
  std::set<std::string> used_;
  PendingComments comments_;
};

}  // namespace

std::string write_presentation(const Document& document) {
  Prefixes prefixes = document.prefixes;
  prefixes.fill_from(Prefixes::standard());
  return PresentationWriter(std::move(prefixes)).document(document).within(100);
}

void write_presentation(const KnowledgeBase& facts, const Prefixes& prefixes,
                        const std::function<void(const std::string&)>& write) {
  PresentationWriter writer(prefixes);
  std::unordered_map<std::uint32_t, std::string> written;
  const Predicate* last = nullptr;
  std::string name;
  std::vector<std::string_view> arguments;
  facts.for_each_fact([&](const Predicate& predicate, std::span<const rifd2rme::Term> terms) {
    if (std::exchange(last, &predicate) != &predicate) name = writer.value(predicate.name);
    arguments.clear();
    for (const rifd2rme::Term term : terms) {
      const auto [entry, is_new] = written.try_emplace(term.entry);
      if (is_new) entry->second = writer.value(facts.terms()[term]);
      arguments.emplace_back(entry->second);
    }
    write(write_fact(predicate.form, name, arguments));
  });
}

}  // namespace rifd2rme::syntax
