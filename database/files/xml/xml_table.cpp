#include "database/files/xml/xml_table.hpp"

#include <fmt/format.h>
#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>

#include <algorithm>

#include "database/files/xml/xml_parser.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

bool is_unprefixed_name(std::string_view text) {
  return !text.empty() && (is_letter(text.front()) || text.front() == '_') &&
         std::ranges::all_of(
             text, [](char c) { return is_alphanumeric(c) || c == '_' || c == '-' || c == '.'; });
}

/// The names of a path such as `/a/b/c`. Empty for any other.
std::vector<std::string_view> steps_of_plain_path(std::string_view path) {
  if (!path.starts_with('/')) return {};
  std::vector<std::string_view> steps = split(path.substr(1), "/");
  return std::ranges::all_of(steps, is_unprefixed_name) ? steps : std::vector<std::string_view>();
}

/// Whether the path is sure to see nothing outside the element that it starts from.
bool stays_within_record(std::string_view path) {
  for (const std::string_view outward : {"..", "::", "id(", "lang(", "position(", "last("}) {
    if (path.find(outward) != std::string_view::npos) return false;
  }
  for (std::size_t at = path.find('/'); at != std::string_view::npos; at = path.find('/', at + 1)) {
    const bool follows_a_step =
        at != 0 && (is_alphanumeric(path[at - 1]) ||
                    std::string_view("_.])/").find(path[at - 1]) != std::string_view::npos);
    if (!follows_a_step) return false;
  }
  return true;
}

bool is_named(const xmlNode& node, std::string_view name) {
  return node.type == XML_ELEMENT_NODE && node.ns == nullptr && xml_text(node.name) == name;
}

void free_xml_text(xmlChar* text) { xmlFree(text); }

/// Evaluates XPath, and turns libxml2's reports into errors.
class XPathEngine {
 public:
  using Compiled = Handle<xmlXPathCompExpr, xmlXPathFreeCompExpr>;
  using Outcome = Handle<xmlXPathObject, xmlXPathFreeObject>;

  XPathEngine() : context_(xmlXPathNewContext(nullptr)) {
    if (!context_) throw std::bad_alloc();
    context_->userData = this;
    context_->error = [](void* self, auto* fault) {
      static_cast<XPathEngine*>(self)->code_ = fault->code;
    };
    // Some faults are also printed, unless this takes them.
    xmlSetGenericErrorFunc(nullptr, ignore);
  }
  XPathEngine(const XPathEngine&) = delete;
  XPathEngine& operator=(const XPathEngine&) = delete;
  ~XPathEngine() { xmlSetGenericErrorFunc(nullptr, nullptr); }

  /// The first declaration of a prefix holds.
  void declare(const xmlChar* prefix, const xmlChar* iri) {
    if (xmlXPathNsLookup(context_.get(), prefix) == nullptr)
      xmlXPathRegisterNs(context_.get(), prefix, iri);
  }

  Compiled compile(const std::string& path) {
    Compiled compiled(xmlXPathCtxtCompile(context_.get(), xml_chars(path)));
    if (!compiled) throw Error(fmt::format("{} is not valid XPath 1.0", quote_briefly(path)));
    return compiled;
  }

  Outcome evaluate(const Compiled& compiled, const std::string& path, xmlNode& node) {
    context_->doc = node.doc;
    context_->node = &node;
    context_->proximityPosition = position;
    context_->contextSize = size;
    Outcome outcome(xmlXPathCompiledEval(compiled.get(), context_.get()));
    if (outcome) return outcome;
    const char* reason = code_ == XML_XPATH_UNDEF_PREFIX_ERROR
                             ? "neither the mapping nor the file declares its prefix"
                         : code_ == XML_XPATH_UNKNOWN_FUNC_ERROR ? "XPath 1.0 has no such function"
                         : code_ == XML_XPATH_MEMORY_ERROR
                             ? "it selects too many nodes"
                             : "it has a variable, or an argument of the wrong type";
    throw Error(fmt::format("the XPath {} cannot be evaluated: {}", quote_briefly(path), reason));
  }

  static std::span<xmlNode* const> nodes_of(const Outcome& outcome) {
    const xmlNodeSet* set = outcome->type == XPATH_NODESET ? outcome->nodesetval : nullptr;
    return set == nullptr || set->nodeNr == 0
               ? std::span<xmlNode* const>()
               : std::span<xmlNode* const>(set->nodeTab, static_cast<std::size_t>(set->nodeNr));
  }

  // What position() and last() give.
  int position = 1;
  int size = 1;

 private:
  // NOLINTNEXTLINE(cert-dcl50-cpp): libxml2's type
  static void ignore(void* /*context*/, const char* /*format*/, ...) {}

  Handle<xmlXPathContext, xmlXPathFreeContext> context_;
  int code_ = 0;
};

class XmlTable final : public DocumentTable {
 public:
  XmlTable(std::string sql_name, Table table, DataFile file, DocumentReading given)
      : DocumentTable(std::move(sql_name), std::move(table), std::move(file), std::move(given)) {
    iterator_ = reading().iterator.empty() ? "/*" : std::string(trim(reading().iterator));
    XPathEngine().compile(iterator_);
  }

 private:
  class Converter {
   public:
    Converter(XmlTable& table, RowStore& rows) : table_(&table), rows_(&rows) {
      for (const auto& [prefix, iri] : table.reading().namespaces)
        xpath_.declare(xml_chars(prefix), xml_chars(iri));
      for (const DocumentReference& reference : table.references())
        paths_.push_back(is_unprefixed_name(reference.path) ? nullptr
                                                            : xpath_.compile(reference.path));
      const auto stays_within = [](const DocumentReference& reference) {
        return stays_within_record(reference.path);
      };
      if (std::ranges::all_of(table.references(), stays_within))
        steps_ = steps_of_plain_path(table.iterator_);
    }

    void run() {
      const XmlDocument document = parse_xml_file(
          table_->file(), table_->reading().encoding,
          {[&](xmlNode& element) { begin(element); },
           [&](xmlNode& element, std::size_t depth) { return stream(element, depth); }});
      if (steps_.empty()) {
        const std::string& iterator = table_->iterator_;
        const XPathEngine::Outcome records = xpath_.evaluate(
            xpath_.compile(iterator), iterator, *reinterpret_cast<xmlNode*>(document.get()));
        xpath_.size = static_cast<int>(XPathEngine::nodes_of(records).size());
        for (xmlNode* record : XPathEngine::nodes_of(records)) {
          if (record->type != XML_NAMESPACE_DECL) add_record(*record);
          ++xpath_.position;
        }
      }
      rows_->append(block_);
    }

   private:
    // XPath 1.0 cannot name an element of the default namespace without a prefix for it. A mapping
    // that declares none means such elements by their bare names.
    void begin(xmlNode& element) {
      for (const xmlNs* declared = element.nsDef; declared != nullptr; declared = declared->next) {
        if (declared->prefix != nullptr) xpath_.declare(declared->prefix, declared->href);
      }
      if (element.ns == nullptr || element.ns->prefix != nullptr) return;
      const auto is_its_own = [&](const auto& entry) {
        return entry.second == xml_text(element.ns->href);
      };
      if (std::ranges::none_of(table_->reading().namespaces, is_its_own)) element.ns = nullptr;
    }

    bool stream(xmlNode& element, std::size_t depth) {
      if (depth > steps_.size()) return false;
      bool is_record = depth == steps_.size();
      const xmlNode* node = &element;
      for (std::size_t level = depth; is_record && level-- > 0; node = node->parent)
        is_record = is_named(*node, steps_[level]);
      if (is_record) add_record(element);
      return true;
    }

    static void add_text(xmlNode& node, RecordWriter& writer) {
      const xmlNode* only =
          node.type == XML_ELEMENT_NODE && node.children == node.last ? node.children : nullptr;
      if (only != nullptr && only->type == XML_TEXT_NODE) {
        writer.add(xml_text(only->content), ValueType::string);
      } else {
        writer.add(xml_text(Handle<xmlChar, free_xml_text>(xmlXPathCastNodeToString(&node)).get()),
                   ValueType::string);
      }
    }

    /// Tells whether the path selects anything.
    bool add_values(xmlNode& record, const std::string& path, const XPathEngine::Compiled& compiled,
                    RecordWriter& writer) {
      if (!compiled) {
        bool has_matched = false;
        for (xmlNode* child = record.children; child != nullptr; child = child->next) {
          if (!is_named(*child, path)) continue;
          add_text(*child, writer);
          has_matched = true;
        }
        return has_matched;
      }
      const XPathEngine::Outcome outcome = xpath_.evaluate(compiled, path, record);
      for (xmlNode* node : XPathEngine::nodes_of(outcome)) add_text(*node, writer);
      if (outcome->type == XPATH_NODESET) return !XPathEngine::nodes_of(outcome).empty();
      writer.add(
          xml_text(Handle<xmlChar, free_xml_text>(xmlXPathCastToString(outcome.get())).get()),
          ValueType::string);
      return true;
    }

    void add_record(xmlNode& record) {
      RecordWriter writer(*table_, block_);
      writer.begin(line_of_element(record));
      auto compiled = paths_.begin();
      for (const DocumentReference& reference : table_->references()) {
        try {
          writer.end_reference(add_values(record, reference.path, *compiled++, writer));
        } catch (const Error& error) {
          throw error.at(reference.position);
        }
      }
      writer.end();
      stop_if_cancelled();
      if (block_.is_full()) rows_->append(block_);
    }

    XmlTable* table_;
    RowStore* rows_;
    RowBlock block_;
    XPathEngine xpath_;
    std::vector<XPathEngine::Compiled> paths_;  ///< Null for the name of a child.
    /// Those of the iterator, if each record can be dropped as soon as it is read.
    std::vector<std::string_view> steps_;
  };

  void compile(const std::string& path) override { XPathEngine().compile(path); }
  void read_records(RowStore& rows) override { Converter(*this, rows).run(); }

  std::string iterator_;
};

}  // namespace

std::unique_ptr<DocumentTable> xml_table(std::string sql_name, Table table, DataFile file,
                                         DocumentReading reading) {
  xmlInitParser();
  return std::make_unique<XmlTable>(std::move(sql_name), std::move(table), std::move(file),
                                    std::move(reading));
}

}  // namespace rifd2rme
