#include "engine/rdf_xml_reader.hpp"

#include <fmt/core.h>
#include <raptor2.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "engine/syntax/xml_tree.hpp"
#include "kb/support/handle.hpp"
#include "kb/support/limits.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

std::string text_of_bytes(const unsigned char* bytes) {
  return bytes == nullptr ? "" : reinterpret_cast<const char*>(bytes);
}

std::string text_of_iri(raptor_uri* iri) { return text_of_bytes(raptor_uri_as_string(iri)); }

const unsigned char* bytes_of_text(const std::string& text) {
  return reinterpret_cast<const unsigned char*>(text.c_str());
}

/// The text is decoded already, whatever its declaration says.
std::string without_xml_declaration(std::string text) {
  if (!text.starts_with("<?xml") || text.size() < 6 || !is_space(text[5])) return text;
  for (char& c : std::span(text).first(text.find("?>") + 2)) c = c == '\n' ? c : ' ';
  return text;
}

/// Raptor forgets xml:lang for a property that is written as an attribute. This lists all that it
/// will give with no language, in the order of the document, with the language that each should
/// have.
class AttributeLanguages {
 public:
  explicit AttributeLanguages(const XmlElement& root) { add(root, ""); }

  /// For the next such literal.
  std::string take(std::string_view predicate, const std::string& text) {
    const auto [first, end] = by_text_.equal_range(text);
    const auto own = std::find_if(
        first, end, [&](const auto& entry) { return predicate.ends_with(entry.second.name); });
    return own == end ? "" : by_text_.extract(own).mapped().language;
  }

 private:
  struct Property {
    std::string name;  ///< Without its prefix.
    std::string language;
  };

  void add(const XmlElement& element, const std::string& outer_language) {
    const std::string* own = element.attribute("xml:lang");
    const std::string& language = own == nullptr ? outer_language : *own;
    bool is_plain_text = element.children.empty() && language.empty();
    for (const auto& [name, value] : element.attributes) {
      const std::string local = name.substr(name.find(':') + 1);
      if (name.starts_with("xml") || local == "ID") continue;
      if (local == "parseType" && value == "Literal") return;
      is_plain_text = false;
      if (local != "about" && local != "resource")
        by_text_.emplace(value, Property{local, language});
    }
    if (is_plain_text) by_text_.emplace(element.text, Property{element.name, ""});
    for (const XmlElement& child : element.children) add(child, language);
  }

  std::multimap<std::string, Property> by_text_;
};

/// Raptor only warns of these, and leaves out what they say.
void refuse_withdrawn_attributes(const XmlElement& element) {
  for (const auto& [name, value] : element.attributes) {
    if (name.ends_with(":aboutEach") || name.ends_with(":aboutEachPrefix"))
      throw Error(element.position,
                  fmt::format("malformed RDF/XML: {} has been withdrawn from RDF", name));
  }
  std::ranges::for_each(element.children, refuse_withdrawn_attributes);
}

class RaptorSession {
 public:
  RaptorSession(Source source, const XmlElement& root)
      : source_(std::move(source)), languages_(root) {}

  RdfDocument read(const std::string& base) && {
    const Handle<raptor_world, raptor_free_world> world(raptor_new_world());
    raptor_world_set_flag(world.get(), RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
    raptor_world_set_log_handler(world.get(), this, on_message);
    raptor_world_set_generate_bnodeid_handler(world.get(), this, on_blank_node);
    const Handle<raptor_uri, raptor_free_uri> base_iri(
        raptor_new_uri(world.get(), bytes_of_text(base)));
    const Handle<raptor_parser, raptor_free_parser> parser(
        raptor_new_parser(world.get(), "rdfxml"));
    parser_ = parser.get();
    for (const auto& [option, value] : {std::pair{RAPTOR_OPTION_NO_NET, 1},
                                        {RAPTOR_OPTION_NO_FILE, 1},
                                        {RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, 0},
                                        {RAPTOR_OPTION_NORMALIZE_LANGUAGE, 0},
                                        {RAPTOR_OPTION_ALLOW_NON_NS_ATTRIBUTES, 0},
                                        {RAPTOR_OPTION_ALLOW_OTHER_PARSETYPES, 0},
                                        {RAPTOR_OPTION_ALLOW_BAGID, 0}})
      raptor_parser_set_option(parser_, option, nullptr, value);
    raptor_parser_set_statement_handler(parser_, this, on_statement);
    raptor_parser_set_namespace_handler(parser_, this, on_namespace);
    const std::string text = without_xml_declaration(source_->text());
    const bool has_failed =
        raptor_parser_parse_start(parser_, base_iri.get()) != 0 ||
        raptor_parser_parse_chunk(parser_, bytes_of_text(text), text.size(), 1) != 0;
    if (failure_) std::rethrow_exception(failure_);
    if (has_failed) throw Error(position(), "malformed RDF/XML");
    return std::move(document_);
  }

 private:
  /// No exception may pass through Raptor.
  template <typename Work>
  static void guarded(void* handle, const Work& work) {
    auto& self = *static_cast<RaptorSession*>(handle);
    try {
      if (!self.failure_) work(self);
    } catch (...) {
      self.failure_ = std::current_exception();
    }
  }

  static void on_message(void* handle, raptor_log_message* message) {
    if (message->level < RAPTOR_LOG_LEVEL_ERROR) return;
    guarded(handle, [&](const RaptorSession& self) {
      throw Error(self.position(), fmt::format("malformed RDF/XML: {}", trim(message->text)));
    });
  }

  /// Raptor's own labels could meet those of rdf:nodeID, which never start with a digit.
  static unsigned char* on_blank_node(void* handle, unsigned char* given) {
    if (given != nullptr) return given;
    auto& self = *static_cast<RaptorSession*>(handle);
    const std::string label = std::to_string(++self.blank_nodes_);
    auto* copy = static_cast<unsigned char*>(raptor_alloc_memory(label.size() + 1));
    std::copy_n(bytes_of_text(label), label.size() + 1, copy);
    return copy;
  }

  static void on_namespace(void* handle, raptor_namespace* space) {
    guarded(handle, [&](RaptorSession& self) {
      if (raptor_uri* iri = raptor_namespace_get_uri(space))
        self.document_.prefixes.declare(text_of_bytes(raptor_namespace_get_prefix(space)),
                                        text_of_iri(iri));
    });
  }

  static void on_statement(void* handle, raptor_statement* statement) {
    guarded(handle, [&](RaptorSession& self) {
      const Quad& quad = self.document_.quads.emplace_back(Quad{self.term(*statement->subject),
                                                                self.term(*statement->predicate),
                                                                self.object(*statement),
                                                                {},
                                                                self.position()});
      for (const Value* term : {&quad.subject, &quad.predicate, &quad.object})
        self.budget_.spend(term->text().size() + term->scope().size(), quad.position);
    });
  }

  [[nodiscard]] Position position() const {
    const raptor_locator* place = parser_ == nullptr ? nullptr : raptor_parser_get_locator(parser_);
    const std::string& text = source_->text();
    if (place == nullptr || place->line < 1) return {source_, 0};
    const std::size_t start = source_->start_of_line(
        std::min(static_cast<std::size_t>(place->line), source_->line_of(text.size())));
    return {source_, std::min(text.find_first_not_of(" \t", start), text.size())};
  }

  // NOLINTBEGIN(*-union-access): Raptor's terms are tagged unions
  [[nodiscard]] Value term(const raptor_term& given) const {
    if (given.type == RAPTOR_TERM_TYPE_URI) return Value::iri(text_of_iri(given.value.uri));
    if (given.type == RAPTOR_TERM_TYPE_BLANK)
      return Value::local(text_of_bytes(given.value.blank.string), source_->name());
    const raptor_term_literal_value& literal = given.value.literal;
    std::string text = text_of_bytes(literal.string);
    if (literal.datatype != nullptr)
      return Value::literal(std::move(text), text_of_iri(literal.datatype));
    std::string language = text_of_bytes(literal.language);
    return language.empty() ? Value::string(std::move(text))
                            : Value::tagged(std::move(text), std::move(language));
  }
  static bool has_datatype(const raptor_term& literal) {
    return literal.value.literal.datatype != nullptr;
  }
  // NOLINTEND(*-union-access)

  Value object(const raptor_statement& statement) {
    Value given = term(*statement.object);
    if (given.type() != Datatype::string || !given.is_literal() || has_datatype(*statement.object))
      return given;
    std::string language = languages_.take(term(*statement.predicate).text(), given.text());
    return language.empty() ? given : Value::tagged(given.text(), std::move(language));
  }

  Source source_;
  AttributeLanguages languages_;
  raptor_parser* parser_ = nullptr;
  std::size_t blank_nodes_ = 0;
  ReadingBudget budget_;
  RdfDocument document_;
  std::exception_ptr failure_;
};

}  // namespace

bool looks_like_rdf_xml(std::string_view text) {
  if (!looks_like_xml(text) || text.find(ns::rdf.iri) == std::string_view::npos) return false;
  // The root is the first tag that is no declaration, comment or processing instruction.
  for (std::size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at + 1)) {
    const std::string_view rest = text.substr(at + 1);
    if (rest.starts_with("!--")) at = std::min(text.find("-->", at), text.size());
    if (rest.starts_with('!') || rest.starts_with('?')) continue;
    const std::string_view name = rest.substr(0, rest.find_first_of(" \t\r\n/>"));
    return name.substr(name.find(':') + 1) == "RDF";
  }
  return false;
}

RdfDocument read_rdf_xml(const Source& source, const std::string& base) {
  // This refuses external entities and those that blow up, and places faults of XML exactly.
  const XmlElement root = parse_xml(source).root;
  if (root.name == "Ontology" && source->text().find("IRI=") != std::string::npos)
    throw Error(root.position, "this is OWL/XML, which is not read",
                "save the ontology as RDF/XML or Turtle");
  if (root.space == ns::rif.iri)
    throw Error(root.position, "this is a RIF document, where an RDF graph belongs",
                "rules are imported with no profile, or given with --infer");
  refuse_withdrawn_attributes(root);
  // Raptor sets up and tears down libxml2, which the whole process shares.
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  return RaptorSession(source, root).read(base);
}

RdfDocument read_graph(const Source& source, const std::string& base) {
  return looks_like_xml(source->text()) ? read_rdf_xml(source, base)
                                        : read_rdf(source, RdfSyntax::turtle, base);
}

}  // namespace rifd2rme
