#include "engine/syntax/xml_reader.hpp"

#include <algorithm>
#include <utility>

#include "engine/syntax/reading.hpp"
#include "engine/syntax/xml_children.hpp"
#include "engine/syntax/xml_names.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme::syntax {
namespace {

/// Each function reads the element or group of the schema that it is named after.
class XmlReader {
 public:
  XmlReader(const XmlElement& root, Diagnostics& diagnostics) : diagnostics_(&diagnostics) {
    require_rif_namespace(root);
    if (const std::string* base = root.attribute("xml:base")) base_ = *base;
  }

  Document document(const XmlElement& element) {
    if (element.name != "Document") throw misplaced(element, "<Document>");
    XmlChildren children(element);
    Document result{.node = node(element, children)};
    while (const XmlElement* directive = children.optional("directive")) {
      result.imports.push_back(import(named_child(*directive, "Import")));
    }
    if (const XmlElement* payload = children.optional("payload")) {
      result.group = sentence(named_child(*payload, "Group"));
    }
    children.finish();
    return result;
  }

  Formula formula(const XmlElement& element) {
    const auto* name = std::ranges::find(xml_formula_names, element.name, &XmlFormulaName::element);
    if (name == xml_formula_names.end()) throw misplaced(element, "a formula");
    XmlChildren children(element);
    Formula result{.node = node(element, children), .kind = name->kind};
    switch (result.kind) {
      case Formula::Kind::atom: result.terms = uniterm(children); break;
      case Formula::Kind::frame: result.terms = frame_terms(children); break;
      case Formula::Kind::member:
      case Formula::Kind::subclass:
      case Formula::Kind::equal:
        result.terms.push_back(term_in(children.required(name->first_role)));
        result.terms.push_back(term_in(children.required(name->second_role)));
        break;
      case Formula::Kind::external:
        result.parts.push_back(formula(named_child(children.required("content"), "Atom")));
        break;
      case Formula::Kind::conjunction:
      case Formula::Kind::disjunction:
        while (!children.done()) result.parts.push_back(formula_in(children.required("formula")));
        break;
      case Formula::Kind::exists: result.terms = declarations(children); [[fallthrough]];
      case Formula::Kind::negation:
        result.parts.push_back(formula_in(children.required("formula")));
        break;
    }
    children.finish();
    return result;
  }

 private:
  static const XmlElement& named_child(const XmlElement& role, std::string_view name) {
    XmlChildren children(role);
    const XmlElement& child = children.required(name);
    children.finish();
    return child;
  }

  Formula formula_in(const XmlElement& role) { return formula(only_child(role, "a formula")); }
  Term term_in(const XmlElement& role) { return term(only_child(role, "a term")); }

  Node node(const XmlElement& element, XmlChildren& children) {
    Annotation annotation;
    if (const XmlElement* id = children.optional("id")) {
      annotation.id = term(named_child(*id, "Const")).value;
    }
    if (const XmlElement* meta = children.optional("meta")) {
      require_frames(annotation.meta.emplace(formula_in(*meta)));
    }
    if (!annotation.id && !annotation.meta) return {element.position};
    return {element.position, std::make_shared<Annotation>(std::move(annotation))};
  }

  Import import(const XmlElement& element) {
    XmlChildren children(element);
    Import result{.node = node(element, children)};
    result.location = trim(children.required("location").text);
    if (const XmlElement* profile = children.optional("profile")) {
      result.profile = trim(profile->text);
    }
    children.finish();
    return result;
  }

  [[nodiscard]] Value constant(const XmlElement& element) const {
    const std::string* type = element.attribute("type");
    if (type == nullptr) {
      throw Error(element.position, "<Const> lacks its type attribute",
                  "such as type=\"" + ns::rif("iri") + "\" or type=\"" + ns::xs("string") + '"');
    }
    const std::string space(trim(*type));
    const std::string* language = element.attribute("xml:lang");
    const bool tagged = language != nullptr && space == ns::rdf("PlainLiteral") &&
                        !element.text.ends_with('@' + *language);
    return make_constant(tagged ? element.text + '@' + *language : element.text, space, base_,
                         element.position);
  }

  Term term(const XmlElement& element) {
    constexpr std::array<std::string_view, 5> names{"Const", "Var", "List", "External", "Expr"};
    if (std::ranges::find(names, element.name) == names.end()) throw misplaced(element, "a term");
    XmlChildren children(element);
    Term result{.node = node(element, children), .kind = Term::Kind::external};
    if (element.name == "Const") {
      result.kind = Term::Kind::constant;
      result.value = constant(element);
    } else if (element.name == "Var") {
      result.kind = Term::Kind::variable;
      result.value = Value::string(std::string(trim(element.text)));
      if (result.value.text().empty()) throw Error(element.position, "<Var> lacks a name");
    } else if (element.name == "List") {
      result.kind = Term::Kind::list;
      if (const XmlElement* items = children.optional("items")) add_terms(*items, result.terms);
    } else if (element.name == "External") {
      const XmlElement& expression = named_child(children.required("content"), "Expr");
      XmlChildren parts(expression);
      const Node inner = node(expression, parts);
      if (!result.node.annotation) result.node.annotation = inner.annotation;
      result.terms = uniterm(parts);
      parts.finish();
    } else {
      result.terms = uniterm(children);
      report_bare_call(result, "<External><content><Expr>...</Expr></content></External>",
                       *diagnostics_);
    }
    children.finish();
    return result;
  }

  void add_terms(const XmlElement& parent, std::vector<Term>& terms) {
    for (XmlChildren children(parent); !children.done();) terms.push_back(term(children.any("")));
  }

  std::vector<Term> uniterm(XmlChildren& children) {
    std::vector<Term> terms;
    terms.push_back(term(named_child(children.required("op"), "Const")));
    if (const XmlElement* arguments = children.optional("args")) add_terms(*arguments, terms);
    return terms;
  }

  std::vector<Term> frame_terms(XmlChildren& children) {
    std::vector<Term> terms;
    terms.push_back(term_in(children.required("object")));
    while (const XmlElement* slot = children.optional("slot")) {
      if (slot->children.size() != 2) {
        throw Error(slot->position, "<slot> holds two terms: a name and a value");
      }
      add_terms(*slot, terms);
    }
    return terms;
  }

  std::vector<Term> declarations(XmlChildren& children) {
    std::vector<Term> variables;
    for (const XmlElement* declare = &children.required("declare"); declare != nullptr;
         declare = children.optional("declare")) {
      variables.push_back(term(named_child(*declare, "Var")));
    }
    return variables;
  }

  Action action(const XmlElement& element) {
    const auto* name = std::ranges::find(action_names, element.name);
    if (name == action_names.end()) throw misplaced(element, "an action");
    XmlChildren children(element);
    Action result{.node = node(element, children),
                  .kind = static_cast<Action::Kind>(name - action_names.begin())};
    const XmlElement& target = children.required("target");
    children.finish();
    const std::string& first = XmlChildren(target).any("a formula").name;
    if (result.kind == Action::Kind::retraction &&
        (first == "Const" || first == "Var" || first == "List" || first == "External")) {
      add_terms(target, result.terms);
    } else {
      result.target = formula_in(target);
    }
    require_fitting_target(result);
    return result;
  }

  ActionVariable action_variable(const XmlElement& element) {
    XmlChildren children(element);
    ActionVariable result{.variable = term(children.required("Var"))};
    if (const XmlElement* creation = children.optional("New")) {
      XmlChildren inside(*creation);
      result.creation = node(*creation, inside);
      inside.finish();
    } else {
      result.frame = formula(children.required("Frame"));
    }
    children.finish();
    return result;
  }

  void block(XmlChildren& children, Sentence& result) {
    while (const XmlElement* variable = children.optional("actionVar")) {
      result.action_variables.push_back(action_variable(*variable));
    }
    XmlChildren actions(children.required("actions"));
    result.actions.push_back(action(actions.any("an action")));
    while (!actions.done()) result.actions.push_back(action(actions.any("")));
  }

  static void behavior(const XmlElement& element, Sentence& result) {
    XmlChildren children(element);
    if (const XmlElement* strategy = children.optional("ConflictResolution")) {
      result.strategy = trim(strategy->text);
      require_known_strategy(result.strategy, strategy->position);
    }
    if (const XmlElement* priority = children.optional("Priority")) {
      result.priority = parse_priority(priority->text, priority->position);
    }
    children.finish();
  }

  void group(XmlChildren& children, Sentence& result) {
    if (const XmlElement* element = children.optional("behavior")) behavior(*element, result);
    while (!children.done()) {
      try {
        result.children.push_back(
            sentence(only_child(children.required("sentence"), "a rule or a group")));
      } catch (const Error& error) {
        diagnostics_->add(error.diagnostic());
        diagnostics_->stop_on_too_many_errors();
      }
    }
  }

  void forall(XmlChildren& children, Sentence& result) {
    result.variables = declarations(children);
    while (const XmlElement* pattern = children.optional("pattern")) {
      result.formulas.push_back(formula_in(*pattern));
    }
    const XmlElement& rule = only_child(children.required("formula"), "a rule");
    if (rule.name == "Group") throw misplaced(rule, "a rule");
    result.children.push_back(sentence(rule));
  }

  void implication(XmlChildren& children, Sentence& result) {
    result.formulas.push_back(formula_in(children.required("if")));
    const XmlElement& then = only_child(children.required("then"), "an action block");
    if (then.name == "Group" || then.name == "Forall" || then.name == "Implies") {
      throw misplaced(then, "an action block");
    }
    result.children.push_back(sentence(then));
  }

  Sentence facts(const XmlElement& element) {
    if (std::ranges::count(xml_formula_names, element.name, &XmlFormulaName::element) == 0) {
      const bool is_action = std::ranges::count(action_names, element.name) != 0;
      throw misplaced(element,
                      is_action ? "<Do><actions> around an action" : "a rule, facts or <Do>");
    }
    Sentence result{.node = {element.position}, .kind = Sentence::Kind::facts};
    require_facts(result.formulas.emplace_back(formula(element)));
    return result;
  }

  Sentence sentence(const XmlElement& element) {
    const std::string& name = element.name;
    if (name != "Group" && name != "Forall" && name != "Implies" && name != "Do") {
      return facts(element);
    }
    XmlChildren children(element);
    Sentence result{.node = node(element, children)};
    if (name == "Group") {
      group(children, result);
    } else if (name == "Forall") {
      result.kind = Sentence::Kind::forall;
      forall(children, result);
    } else if (name == "Implies") {
      result.kind = Sentence::Kind::implication;
      implication(children, result);
    } else {
      result.kind = Sentence::Kind::block;
      block(children, result);
    }
    children.finish();
    return result;
  }

  Diagnostics* diagnostics_;
  std::string base_;
};

}  // namespace

Document read_xml_document(const Source& source, Diagnostics& diagnostics) {
  XmlTree tree = parse_xml(source);
  Document document = XmlReader(tree.root, diagnostics).document(tree.root);
  document.prefixes = std::move(tree.entities);
  document.comments = std::move(tree.comments);
  return document;
}

Formula read_xml_condition(const Source& source, Diagnostics& diagnostics) {
  const XmlTree tree = parse_xml(source);
  return XmlReader(tree.root, diagnostics).formula(tree.root);
}

}  // namespace rifd2rme::syntax
