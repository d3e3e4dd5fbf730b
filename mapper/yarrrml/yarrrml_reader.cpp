#include "mapper/yarrrml/yarrrml_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "kb/iri.hpp"
#include "kb/support/limits.hpp"
#include "kb/support/text.hpp"
#include "mapper/loading/frame_builder.hpp"
#include "mapper/yarrrml/inline_call.hpp"
#include "mapper/yarrrml/yarrrml_text.hpp"

namespace rifd2rme {
namespace {

// The keys of each construct. Each entry has a key's spellings, of which the first is its slot.
using YarrrmlKeys = std::initializer_list<std::string_view>;
constexpr std::string_view graph_keys = "graph graphs g";
constexpr std::string_view condition_keys = "condition conditions c";
constexpr std::string_view target_keys = "target targets t";
constexpr std::string_view inverse_keys = "inversepredicate inversepredicates i iv";

/// Those of a sequence. Any other node stands for a sequence of one, and nothing for one of none.
std::vector<YamlTree> items_in(const YamlTree& node) {
  if (node->kind == YamlNode::Kind::null) return {};
  return node->kind == YamlNode::Kind::sequence ? node->items : std::vector{node};
}

/// Takes the suffix off the text, if it has it.
bool strip_suffix(std::string& text, std::string_view suffix) {
  if (!text.ends_with(suffix)) return false;
  text.resize(text.size() - suffix.size());
  return true;
}

class YarrrmlReader {
 public:
  YarrrmlReader(const Source& source, const Prefixes& inherited, Diagnostics& diagnostics)
      : frames_(source, yarrrml_slots), scope_{inherited}, diagnostics_(&diagnostics) {}

  RdfDocument read(const YamlTree& root) && {
    const Entries all = entries_of(root, "a document",
                                   {"prefixes", "external", "base", "authors", "source sources",
                                    "mapping mappings m", target_keys});
    const auto each = [&](std::string_view slot, const auto& visit) {
      if (!all.contains(slot) || all.at(slot)->kind == YamlNode::Kind::null) return;
      if (all.at(slot)->kind != YamlNode::Kind::mapping)
        throw Error(position(all.at(slot)), "expected names here, each with a colon after it");
      for (const auto& entry : all.at(slot)->entries) {
        diagnostics_->collect([&] { visit(entry.first, entry.second); });
        diagnostics_->stop_on_too_many_errors();
      }
    };
    each("prefixes", [&](const YamlTree& name, const YamlTree& iri) {
      scope_.prefixes.declare(name->text, text_of(iri));
    });
    each("external", [&](const YamlTree& name, const YamlTree& value) {
      scope_.externals[name->text] = text_of(value);
    });
    each("source", [&](const YamlTree& name, const YamlTree& source) {
      add_source(declare("source", name), source);
    });
    each("mapping", [&](const YamlTree& name, const YamlTree& mapping) {
      add_mapping(declare("mapping", name), mapping);
    });
    if (!all.contains("mapping") && !all.contains("source") && !all.contains("prefixes"))
      throw Error(position(root), "this YARRRML has no mappings");
    frames_.document.prefixes = scope_.prefixes;
    return std::move(frames_.document);
  }

 private:
  using Entries = std::map<std::string_view, YamlTree>;

  [[nodiscard]] Position position(const YamlTree& node) const {
    return frames_.position(node->offset);
  }

  [[nodiscard]] const std::string& text_of(const YamlTree& node) const {
    if (!node->is_scalar()) throw Error(position(node), "expected a text here");
    return node->text;
  }

  [[nodiscard]] Entries entries_of(const YamlTree& node, std::string_view what,
                                   YarrrmlKeys keys) const {
    if (node->kind != YamlNode::Kind::mapping)
      throw Error(position(node), fmt::format("expected {} here, as keys with their values", what));
    Entries entries;
    for (const auto& entry : node->entries) {
      const std::string& key = entry.first->text;
      const auto* known = std::ranges::find_if(keys, [&](std::string_view spellings) {
        return std::ranges::count(split(spellings, " "), key) != 0;
      });
      if (known == keys.end()) throw unknown_key(entry.first, what, keys);
      if (!entries.emplace(split(*known, " ").front(), entry.second).second)
        throw Error(position(entry.first), quote(key) + " is there already, in another spelling");
    }
    return entries;
  }

  [[nodiscard]] Error unknown_key(const YamlTree& key, std::string_view what,
                                  YarrrmlKeys keys) const {
    std::vector<std::string> spellings;
    for (const std::string_view some : keys) {
      for (const std::string_view one : split(some, " ")) spellings.emplace_back(one);
    }
    return {position(key), fmt::format("{} has no key {}", what, quote_briefly(key->text)),
            suggest(key->text, spellings)};
  }

  /// Names hold across files.
  static Value named(std::string_view kind, const std::string& name) {
    return Value::iri(yarrrml_slots(fmt::format("{}:{}", kind, iri_safe(name))));
  }

  Value declare(std::string_view kind, const YamlTree& name) {
    Value node = named(kind, name->text);
    frames_.add(node, "declares", std::string(kind), name->offset);
    return node;
  }

  void add_text(const Value& owner, std::string_view slot, std::string text, const YamlTree& node) {
    budget_.spend(text.size(), position(node));
    frames_.add(owner, slot, std::move(text), node->offset);
  }

  void add_source(const Value& source, const YamlTree& node) {
    if (node->kind != YamlNode::Kind::mapping) {
      const std::vector<YamlTree> items = items_in(node);
      if (items.empty() || items.size() > 2)
        throw Error(position(node), "a source is [file~format] or [file~format, iterator]");
      const std::string access = scope_.with_externals(text_of(items[0]));
      const std::size_t tilde = access.rfind('~');
      const bool has_format =
          tilde != std::string::npos && access.find_first_of("/.", tilde) == std::string::npos;
      add_text(source, "access", has_format ? access.substr(0, tilde) : access, items[0]);
      if (has_format)
        add_text(source, "referenceFormulation", ascii_lower(access.substr(tilde + 1)), items[0]);
      if (items.size() == 2) add_text(source, "iterator", text_of(items[1]), items[1]);
      return;
    }
    Entries all = entries_of(node, "a source",
                             {"access", "referenceFormulation", "iterator", "query", "table",
                              "type", "queryFormulation", "delimiter", "encoding", "compression",
                              "credentials", "security contentType operationType"});
    all.erase("credentials");
    for (const auto& [slot, value] : all) {
      std::string text = slot == "security" ? "" : scope_.with_externals(text_of(value));
      if (slot == "referenceFormulation" || slot == "type" || slot == "queryFormulation")
        text = ascii_lower(text);
      // The address of a database may have a password. Only its name is of use.
      const bool is_database = slot == "access" && (all.contains("query") || all.contains("table"));
      if (is_database) text = last_part_of(text.substr(0, text.find_first_of("?;")));
      add_text(source, is_database ? "database" : slot,
               text.substr(is_database ? text.rfind('@') + 1 : 0), value);
    }
  }

  void add_sources(const Value& mapping, const YamlTree& node) {
    // `sources: [file~format, iterator]` is one source.
    const std::vector<YamlTree> items = items_in(node);
    const bool is_one = node->kind == YamlNode::Kind::sequence && !items.empty() &&
                        items[0]->text.find('~') != std::string::npos;
    for (const YamlTree& source : is_one ? std::vector{node} : items) {
      if (source->is_scalar() && source->text.find('~') == std::string::npos) {
        frames_.add(mapping, "source", named("source", source->text), source->offset);
      } else {
        add_source(frames_.add_node(mapping, "source", source->offset), source);
      }
    }
  }

  void add_mapping(const Value& mapping, const YamlTree& node) {
    for (const auto& [slot, value] :
         entries_of(node, "a mapping",
                    {"source sources", "subject subjects s",
                     "pair predicateobjects predicateobject po", graph_keys, condition_keys})) {
      if (slot == "source") {
        add_sources(mapping, value);
      } else if (slot == "pair") {
        for (const YamlTree& pair : items_in(value))
          add_pair(frames_.add_node(mapping, "pair", pair->offset), pair);
      } else if (slot == "subject" && items_in(value).empty()) {
        throw Error(position(value), "this subject is empty",
                    "for a blank node for each row, leave out the key");
      } else {
        add_terms(mapping, slot, value);
      }
    }
  }

  void add_pair(const Value& pair, const YamlTree& node) {
    std::vector<Value> objects;
    if (node->kind == YamlNode::Kind::sequence) {
      const std::vector<YamlTree>& items = node->items;
      if (items.size() != 2 && items.size() != 3)
        throw Error(position(node),
                    "expected [predicate, object], or [predicate, object, datatype or language]",
                    items.size() > 3 ? "a text that has a comma needs quotes" : "");
      add_terms(pair, "predicate", items[0]);
      for (const Value& object : add_terms(pair, "object", items[1])) {
        if (items.size() == 3) add_qualifier(object, items[2]);
      }
      return;
    }
    const Entries all =
        entries_of(node, "a predicate with its objects",
                   {"predicate predicates p", "object objects o", inverse_keys, graph_keys,
                    condition_keys, target_keys, "datatype", "language"});
    for (const auto& [slot, value] : all) {
      if (slot == "object") objects = add_terms(pair, slot, value);
      if (slot != "object" && slot != "datatype" && slot != "language")
        add_terms(pair, slot, value);
    }
    for (const std::string_view slot : {"datatype", "language"}) {
      for (const Value& object : all.contains(slot) ? objects : std::vector<Value>())
        add_terms(object, slot, all.at(slot));
    }
  }

  /// `xsd:date` or `en~lang`
  void add_qualifier(const Value& term, const YamlTree& node) {
    std::string text = text_of(node);
    const std::string_view slot = strip_suffix(text, "~lang") ? "language" : "datatype";
    add_string(frames_.add_node(term, slot, node->offset), text, node);
  }

  std::vector<Value> add_terms(const Value& owner, std::string_view slot, const YamlTree& node) {
    if (slot == "target") {
      frames_.add(owner, slot, "", node->offset);
      return {};
    }
    std::vector<Value> terms;
    for (const YamlTree& item : items_in(node)) {
      const Value& term = terms.emplace_back(frames_.add_node(owner, slot, item->offset));
      if (slot == "predicate" && item->text == "a") {
        frames_.add(term, "constant", ns::rdf("type"), item->offset);
      } else {
        add_term(term, item);
      }
    }
    return terms;
  }

  void add_string(const Value& term, std::string text, const YamlTree& node) try {
    for (const auto& [suffix, type] : {std::pair{"~iri", "iri"},
                                       {"~literal", "literal"},
                                       {"~blanknode", "blank"},
                                       {"~blank", "blank"}}) {
      if (strip_suffix(text, suffix)) frames_.add(term, "type", type, node->offset);
    }
    YarrrmlText read = scope_.read(text, position(node));
    add_text(term, read.kind, std::move(read.text), node);
  } catch (const Error& error) {
    throw error.at(position(node));
  }

  void add_term(const Value& term, const YamlTree& node) {
    if (node->kind == YamlNode::Kind::mapping) {
      add_long_term(term, node);
      return;
    }
    const std::vector<YamlTree> items = items_in(node);
    if (items.empty() || items.size() > 2)
      throw Error(position(node), "expected a value, or [value, datatype or language]");
    add_string(term, text_of(items[0]), items[0]);
    if (items.size() == 2) add_qualifier(term, items[1]);
  }

  void add_long_term(const Value& term, const YamlTree& node) {
    for (const auto& [slot, value] :
         entries_of(node, "a term",
                    {"value v", "type", "datatype", "language", "function fn f", "parameters pms",
                     "mapping mappings m", condition_keys, inverse_keys, target_keys,
                     "quoted quotedNonAsserted", "gather gatherAs"})) {
      if (slot == "value") {
        add_term(term, value);
      } else if (slot == "type") {
        frames_.add(term, slot, ascii_lower(text_of(value)), value->offset);
      } else if (slot == "function") {
        add_function(term, value);
      } else if (slot == "parameters") {
        for (const YamlTree& parameter : items_in(value))
          add_parameter(frames_.add_node(term, "parameter", parameter->offset), parameter);
      } else if (slot == "mapping") {
        add_parents(term, value);
      } else if (slot == "quoted" || slot == "gather") {
        frames_.add(term, slot, "", value->offset);
      } else {
        add_terms(term, slot, value);
      }
    }
  }

  void add_parents(const Value& term, const YamlTree& names) {
    for (const YamlTree& name : items_in(names))
      frames_.add(term, "mapping", named("mapping", text_of(name)), name->offset);
  }

  void add_function(const Value& term, const YamlTree& node) {
    if (text_of(node).find('(') == std::string::npos) {
      frames_.add(term, "function", iri_of(node), node->offset);
    } else {
      add_term(term, expand_inline_call(node->text, position(node)));
    }
  }

  /// The name of a function or a parameter. Those of `equal` need no prefix.
  [[nodiscard]] Value iri_of(const YamlTree& node) const {
    static const std::map<std::string, std::string> keywords{{"equal", "idlab-fn:equal"},
                                                             {"str1", "grel:valueParameter"},
                                                             {"str2", "grel:valueParameter2"}};
    const std::string& name = text_of(node);
    const std::string iri =
        keywords.contains(name) ? YarrrmlScope().expand(keywords.at(name)) : scope_.expand(name);
    if (!is_absolute_iri(iri))
      throw Error(position(node), quote_briefly(name) + " is neither an IRI nor a prefixed name");
    return Value::iri(iri);
  }

  void add_parameter(const Value& parameter, const YamlTree& node) {
    Entries all;
    if (node->kind == YamlNode::Kind::mapping)
      all =
          entries_of(node, "a parameter", {"parameter pm", "value v", "from", "type", "datatype"});
    constexpr std::array<std::string_view, 3> in_order{"parameter", "value", "from"};
    for (std::size_t i = 0; i < std::min(node->items.size(), in_order.size()); ++i)
      all[in_order.at(i)] = node->items[i];
    if (!all.contains("parameter") || !all.contains("value") ||
        node->items.size() > in_order.size())
      throw Error(position(node),
                  "a parameter is [name, value], or has the keys parameter and value");
    frames_.add(parameter, "name", iri_of(all.at("parameter")), all.at("parameter")->offset);
    if (all.contains("from"))
      frames_.add(parameter, "from", text_of(all.at("from")), all.at("from")->offset);
    for (const Value& value : add_terms(parameter, "value", all.at("value"))) {
      if (all.contains("type"))
        frames_.add(value, "type", ascii_lower(text_of(all.at("type"))), all.at("type")->offset);
    }
  }

  FrameBuilder frames_;
  YarrrmlScope scope_;
  ReadingBudget budget_;
  Diagnostics* diagnostics_;
};

}  // namespace

bool is_yarrrml(const Source& source) {
  const std::string name = ascii_lower(source->name());
  const std::string& text = source->text();
  if (name.ends_with(".yml") || name.ends_with(".yaml") || name.ends_with(".yarrrml")) return true;
  return (text.starts_with("mappings:") || text.find("\nmappings:") != std::string::npos) &&
         text.find("@prefix") == std::string::npos && text.find("PREFIX") == std::string::npos &&
         text.find("Document") == std::string::npos && text.find("\ndb_url") == std::string::npos &&
         !name.ends_with(".ini");
}

RdfDocument read_yarrrml(const Source& source, const Prefixes& inherited,
                         Diagnostics& diagnostics) {
  return YarrrmlReader(source, inherited, diagnostics).read(read_yaml(source));
}

}  // namespace rifd2rme
