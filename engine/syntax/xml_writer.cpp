#include "engine/syntax/xml_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "engine/syntax/layout.hpp"
#include "engine/syntax/xml_names.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

/// With a space for each character that XML 1.0 cannot hold (section 2.2).
std::string within_xml(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size();) {
    const char32_t c = next_character(text, at);
    const bool is_allowed = c < 0x20 ? is_space(static_cast<char>(c))
                                     : (c < 0xFFFE || (c > 0xFFFF && c != not_a_character));
    append_character(result, is_allowed ? c : U' ');
  }
  return result;
}

/// Unlike `escape_markup`, this keeps the text on one line, for the layout, and its quotes
/// readable.
std::string escape_xml(std::string_view text) {
  if (within_xml(text) != text)
    throw Error(fmt::format("XML cannot hold the control character in {}", quote_briefly(text)));
  std::string result;
  for (const char c : text) {
    switch (c) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '\n': result += "&#10;"; break;
      case '\r': result += "&#13;"; break;
      default: result += c;
    }
  }
  return result;
}

bool has_variable(const Term& term) {
  return term.kind == Term::Kind::variable || std::ranges::any_of(term.terms, has_variable);
}

/// A role, such as `<formula>`, shares its lines with the one element inside it.
Layout element(std::string_view name, std::vector<Layout> children,
               std::string_view attributes = "") {
  const bool many = children.size() > 1;
  return {fmt::format("<{}{}>", name, attributes), std::move(children), fmt::format("</{}>", name),
          many};
}

Layout ordered(std::string_view name, std::vector<Layout> children) {
  Layout result = element(name, std::move(children), " ordered=\"yes\"");
  // Short arguments, such as variables, may share a line.
  result.one_a_line = name == "actions" || result.on_one_line().size() > 76;
  return result;
}

Layout comment_of(std::string text) {
  while (text.find("--") != std::string::npos) text = replace_all(text, "--", "- -");
  return {"<!-- " + replace_all(within_xml(text), "\n", "\n     ") + " -->"};
}

Layout after_comment(const std::string& comment, Layout layout) {
  return comment.empty() ? layout
                         : Layout::sequence({comment_of(comment), std::move(layout)}, true);
}

class XmlWriter {
 public:
  explicit XmlWriter(const Prefixes& declared) {
    for (const Prefix& prefix : declared.all()) {
      const bool predefined = prefix.name == "lt" || prefix.name == "gt" || prefix.name == "amp" ||
                              prefix.name == "quot" || prefix.name == "apos";
      if (!predefined && is_plain_name(prefix.name) &&
          prefix.iri.find_first_of("&%\"<") == std::string::npos) {
        entities_.declare(prefix.name, prefix.iri);
      }
    }
    entities_.fill_from(Prefixes::standard());
  }

  std::string document(const Document& document) {
    comments_ = PendingComments(document.comments);
    const std::string heading = comments_.take_before(document.node.position);
    std::vector<Layout> children = annotation(document.node);
    for (const Import& import : document.imports) {
      const std::string comment = comments_.take_before(import.node.position);
      std::vector<Layout> parts = annotation(import.node);
      parts.push_back(element("location", {{escape_xml(import.location)}}));
      if (!import.profile.empty())
        parts.push_back(element("profile", {{escape_xml(import.profile)}}));
      children.push_back(
          after_comment(comment, element("directive", {element("Import", std::move(parts))})));
    }
    if (document.group) {
      const std::string comment = comments_.take_before(document.group->node.position);
      children.emplace_back(element("payload", {after_comment(comment, sentence(*document.group))}))
          .one_a_line = true;
    }
    if (const std::string last = comments_.take_rest(); !last.empty())
      children.push_back(comment_of(last));
    Layout root =
        element("Document", std::move(children), fmt::format(" xmlns=\"{}\"", ns::rif.iri));
    root.one_a_line = true;

    std::string head = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE Document [\n";
    for (const Prefix& entity : entities_.all()) {
      if (used_.contains(entity.name))
        head += fmt::format("  <!ENTITY {} \"{}\">\n", entity.name, entity.iri);
    }
    return head + "]>\n" + after_comment(heading, std::move(root)).within(120);
  }

 private:
  std::string iri(const std::string& text) {
    const Prefix* entity = entities_.best_for(text);
    if (entity == nullptr) return escape_xml(text);
    used_.insert(entity->name);
    return fmt::format("&{};{}", entity->name, text.substr(entity->iri.size()));
  }

  /// Text is part of the value, so nothing inside may be laid out.
  Layout leaf(std::string_view name, std::string_view attributes, const Node& node,
              std::string_view text) {
    std::string inside;
    for (const Layout& part : annotation(node)) inside += part.on_one_line("");
    return {fmt::format("<{0}{1}>{2}{3}</{0}>", name, attributes, inside, text)};
  }

  Layout constant(const Value& value, const Node& node) {
    const auto typed = [&](const std::string& space, const std::string& text) {
      return leaf("Const", fmt::format(" type=\"{}\"", iri(space)), node, text);
    };
    if (value.is_iri()) return typed(ns::rif("iri"), iri(value.text()));
    if (value.is_local()) return typed(ns::rif("local"), escape_xml(value.text()));
    if (value.type() != Datatype::lang_string)
      return typed(value.datatype(), escape_xml(value.text()));
    return typed(ns::rdf("PlainLiteral"), escape_xml(value.text() + '@' + value.language()));
  }

  std::vector<Layout> annotation(const Node& node) {
    std::vector<Layout> result;
    if (!node.annotation) return result;
    if (node.annotation->id) result.push_back(element("id", {constant(*node.annotation->id, {})}));
    if (node.annotation->meta) result.push_back(element("meta", {formula(*node.annotation->meta)}));
    return result;
  }

  std::vector<Layout> terms(std::span<const Term> list) {
    std::vector<Layout> result;
    for (const Term& item : list) result.push_back(term(item));
    return result;
  }

  std::vector<Layout> uniterm(const std::vector<Term>& list, std::vector<Layout> children = {}) {
    children.push_back(element("op", {term(list.front())}));
    if (list.size() > 1) children.push_back(ordered("args", terms(std::span(list).subspan(1))));
    return children;
  }

  /// What `write` gives, after the comments that stood before the node.
  Layout commented(const Node& node, const std::function<Layout()>& write) {
    const std::string comment = comments_.take_before(node.position);
    return after_comment(comment, write());
  }

  Layout term(const Term& term) {
    return commented(term.node, [&] { return bare_term(term); });
  }

  Layout bare_term(const Term& term) {
    if (term.kind == Term::Kind::constant) return constant(term.value, term.node);
    if (term.kind == Term::Kind::variable)
      return leaf("Var", "", term.node, escape_xml(term.value.text()));
    std::vector<Layout> children = annotation(term.node);
    if (term.kind == Term::Kind::list && !has_variable(term)) {
      children.push_back(ordered("items", terms(term.terms)));
      return element("List", std::move(children));
    }
    std::vector<Term> call = term.terms;
    if (term.kind == Term::Kind::list)
      call.insert(call.begin(), {.value = Value::iri(ns::func("make-list"))});
    children.push_back(element("content", {element("Expr", uniterm(call))}));
    return element("External", std::move(children));
  }

  void add_declarations(const std::vector<Term>& variables, std::vector<Layout>& children) {
    for (const Term& variable : variables) children.push_back(element("declare", {term(variable)}));
  }

  Layout formula(const Formula& given) {
    return commented(given.node, [&] { return bare_formula(given); });
  }

  Layout bare_formula(const Formula& given) {
    const XmlFormulaName& name =
        *std::ranges::find(xml_formula_names, given.kind, &XmlFormulaName::kind);
    std::vector<Layout> children = annotation(given.node);
    if (given.kind == Formula::Kind::atom) {
      children = uniterm(given.terms, std::move(children));
    } else if (given.kind == Formula::Kind::frame) {
      children.push_back(element("object", {term(given.terms.front())}));
      for (std::size_t i = 1; i < given.terms.size(); i += 2) {
        children.push_back(ordered("slot", terms(std::span(given.terms).subspan(i, 2))));
      }
    } else if (!name.first_role.empty()) {
      children.push_back(element(name.first_role, {term(given.terms[0])}));
      children.push_back(element(name.second_role, {term(given.terms[1])}));
    } else {
      add_declarations(given.terms, children);
      const char* role = given.kind == Formula::Kind::external ? "content" : "formula";
      for (const Formula& part : given.parts)
        children.push_back(commented(part.node, [&] { return element(role, {formula(part)}); }));
    }
    return element(name.element, std::move(children));
  }

  void add_block(const Sentence& block, std::vector<Layout>& children) {
    for (const ActionVariable& declaration : block.action_variables) {
      const Layout value = declaration.frame ? formula(*declaration.frame)
                                             : element("New", annotation(declaration.creation));
      children.push_back(ordered("actionVar", {term(declaration.variable), value}));
    }
    std::vector<Layout> actions;
    for (const Action& action : block.actions) {
      const std::string comment = comments_.take_before(action.node.position);
      std::vector<Layout> parts = annotation(action.node);
      parts.push_back(action.target ? element("target", {formula(*action.target)})
                                    : ordered("target", terms(action.terms)));
      actions.push_back(after_comment(
          comment,
          element(action_names.at(static_cast<std::size_t>(action.kind)), std::move(parts))));
    }
    children.push_back(ordered("actions", std::move(actions)));
  }

  void add_group(const Sentence& group, std::vector<Layout>& children) {
    std::vector<Layout> behavior;
    if (!group.strategy.empty())
      behavior.push_back(element("ConflictResolution", {{iri(group.strategy)}}));
    if (group.priority)
      behavior.push_back(element("Priority", {{std::to_string(*group.priority)}}));
    if (!behavior.empty()) children.push_back(element("behavior", std::move(behavior)));
    for (const Sentence& child : group.children) {
      children
          .emplace_back(
              commented(child.node, [&] { return element("sentence", {sentence(child)}); }))
          .spaced = true;
    }
  }

  /// The schema gives a conjunction of facts no annotation, so a group around it holds that.
  Layout facts(Formula all) {
    if (all.kind != Formula::Kind::conjunction || !all.node.annotation) return formula(all);
    Sentence group{.node = std::exchange(all.node, {})};
    group.children.push_back({.kind = Sentence::Kind::facts, .formulas = {std::move(all)}});
    return sentence(group);
  }

  /// What the schema does not allow as bare facts is written as the assertions that it stands for.
  Layout conclusion(const Sentence& given) {
    if (given.kind != Sentence::Kind::facts) return sentence(given);
    const Formula& all = given.formulas.front();
    Sentence block{.node = all.kind == Formula::Kind::conjunction ? all.node : Node(),
                   .kind = Sentence::Kind::block};
    for (const Formula& fact : all.conjuncts()) block.actions.push_back({.target = fact});
    const bool has_member =
        std::ranges::count(all.conjuncts(), Formula::Kind::member, &Formula::kind) != 0;
    return sentence(has_member || (block.node.annotation && !block.actions.empty()) ? block
                                                                                    : given);
  }

  Layout sentence(const Sentence& given) {
    std::vector<Layout> children = annotation(given.node);
    switch (given.kind) {
      case Sentence::Kind::facts: return facts(given.formulas.front());
      case Sentence::Kind::block:
        add_block(given, children);
        return element("Do", std::move(children));
      case Sentence::Kind::group: {
        add_group(given, children);
        Layout group = element("Group", std::move(children));
        group.one_a_line = true;
        return group;
      }
      case Sentence::Kind::implication:
        children.push_back(element("if", {formula(given.formulas.front())}));
        children.push_back(element("then", {conclusion(given.children.front())}));
        return element("Implies", std::move(children));
      case Sentence::Kind::forall: break;
    }
    add_declarations(given.variables, children);
    for (const Formula& pattern : given.formulas)
      children.push_back(element("pattern", {formula(pattern)}));
    children.push_back(element("formula", {conclusion(given.children.front())}));
    return element("Forall", std::move(children));
  }

  Prefixes entities_;
  std::set<std::string> used_;
  PendingComments comments_;
};

}  // namespace

std::string write_xml(const Document& document) {
  return XmlWriter(document.prefixes).document(document);
}

}  // namespace rifd2rme::syntax
