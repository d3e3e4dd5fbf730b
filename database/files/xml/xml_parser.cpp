#include "database/files/xml/xml_parser.hpp"

#include <fmt/format.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>

#include <algorithm>
#include <bit>
#include <exception>

#include "kb/support/diagnostics.hpp"
#include "kb/support/encoding.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class XmlFileParser {
 public:
  XmlFileParser(const DataFile& file, const XmlHandlers& handlers)
      : file_(&file), handlers_(&handlers), bytes_(open_bytes(file)) {}

  XmlDocument parse(const std::string& encoding) {
    xmlInitParser();
    context_.reset(xmlNewParserCtxt());
    if (!context_) throw std::bad_alloc();
    context_->_private = this;
    xmlSAXHandler& events = *context_->sax;
    events.startElementNs = on_start;
    events.endElementNs = on_end;
    events.entityDecl = on_entity;
    events.externalSubset = nullptr;
    events.serror = [](void* context, auto* fault) { of(context).note(*fault); };
    // Bytes that are not of the encoding are reported apart from the parser.
    xmlSetStructuredErrorFunc(context_.get(), events.serror);
    bytes_->read(pending_, 1024);
    const bool is_declared =
        pending_.starts_with("\xEF\xBB\xBF") ||
        pending_.substr(0, pending_.find('>')).find("encoding") != std::string::npos;
    const std::string wide = wide_encoding(pending_.substr(0, 4));
    const std::string forced = wide.empty() ? (is_declared ? "" : encoding) : wide;
    XmlDocument document(xmlCtxtReadIO(
        context_.get(), read, nullptr, this, nullptr, forced.empty() ? nullptr : forced.c_str(),
        XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_NOCDATA | XML_PARSE_COMPACT |
            (forced.empty() ? 0 : XML_PARSE_IGNORE_ENC)));
    xmlSetStructuredErrorFunc(nullptr, nullptr);
    if (failure_) std::rethrow_exception(failure_);
    if (!document) throw Error(file_->name() + " is not valid XML");
    return document;
  }

 private:
  static XmlFileParser& of(void* context) {
    return *static_cast<XmlFileParser*>(static_cast<xmlParserCtxt*>(context)->_private);
  }

  /// Nothing may be thrown through libxml2. After a failure it gets no more bytes.
  template <typename Work>
  void attempt(const Work& work) {
    try {
      if (!failure_) work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  static int read(void* self, char* out, int size) {
    auto& parser = *static_cast<XmlFileParser*>(self);
    std::string& pending = parser.pending_;
    parser.attempt([&] {
      if (pending.empty()) parser.bytes_->read(pending, static_cast<std::size_t>(size));
    });
    const std::size_t count =
        parser.failure_ ? 0 : pending.copy(out, static_cast<std::size_t>(size));
    pending.erase(0, count);
    return static_cast<int>(count);
  }

  /// The excerpt is what libxml2 still has of the line.
  [[nodiscard]] Position here() const {
    const xmlParserInput* input = context_->input;
    if (input == nullptr || input->base == nullptr || input->cur == nullptr)
      return {std::make_shared<const SourceFile>(file_->name(), ""), 0};
    const std::string_view held(reinterpret_cast<const char*>(input->base),
                                static_cast<std::size_t>(input->end - input->base));
    const std::size_t at =
        std::min(held.size(), static_cast<std::size_t>(input->cur - input->base));
    const std::size_t start = held.substr(0, at).find_last_of("\r\n") + 1;
    const std::size_t before = count_characters(held.substr(start, at - start));
    const auto column = static_cast<std::size_t>(std::max(input->col, 1));
    const LineAndColumn first{static_cast<std::size_t>(std::max(input->line, 1)),
                              start != 0 || column <= before ? 1 : column - before};
    return {
        std::make_shared<const SourceFile>(file_->name(), std::string(held.substr(start)), first),
        at - start};
  }

  void note(const xmlError& fault) {
    if (fault.level < XML_ERR_ERROR || fault.code == XML_WAR_NS_URI) return;
    attempt([&] {
      const std::string_view message = fault.message == nullptr ? "" : fault.message;
      const bool is_of_entity =
          fault.code == XML_WAR_UNDECLARED_ENTITY || fault.code == XML_ERR_UNDECLARED_ENTITY;
      throw Error(
          here(), fmt::format("this is not valid XML: {}", message.substr(0, message.find('\n'))),
          is_of_entity ? "no other file is read for its entities; declare them in this one" : "");
    });
  }

  static void on_entity(void* context, const xmlChar* name, int type, const xmlChar* public_id,
                        const xmlChar* system_id, xmlChar* content) {
    constexpr std::size_t longest_entity = 256;
    XmlFileParser& parser = of(context);
    parser.attempt([&] {
      const std::string_view text = xml_text(content);
      if (type != XML_INTERNAL_GENERAL_ENTITY || text.size() > longest_entity ||
          text.find_first_of("&<") != std::string_view::npos)
        throw Error(parser.here(),
                    fmt::format("the entity {} is not read", quote_briefly(xml_text(name))),
                    fmt::format("an entity may stand for up to {} bytes of plain text, and not for "
                                "markup, another entity or a file",
                                longest_entity));
      xmlSAX2EntityDecl(context, name, type, public_id, system_id, content);
    });
  }

  static void on_start(void* context, const xmlChar* name, const xmlChar* prefix,
                       const xmlChar* iri, int namespace_count, const xmlChar** namespaces,
                       int attribute_count, int default_count, const xmlChar** attributes) {
    xmlSAX2StartElementNs(context, name, prefix, iri, namespace_count, namespaces, attribute_count,
                          default_count, attributes);
    XmlFileParser& parser = of(context);
    ++parser.depth_;
    parser.attempt([&] {
      xmlNode* element = parser.context_->node;
      if (element == nullptr) return;
      // The node's own field for the line has only 16 bits.
      element->_private =
          std::bit_cast<void*>(static_cast<std::uintptr_t>(parser.context_->input->line));
      parser.handlers_->on_start(*element);
    });
  }

  static void on_end(void* context, const xmlChar* name, const xmlChar* prefix,
                     const xmlChar* iri) {
    XmlFileParser& parser = of(context);
    xmlNode* element = parser.context_->node;
    xmlSAX2EndElementNs(context, name, prefix, iri);
    parser.attempt([&] {
      if (element == nullptr || !parser.handlers_->on_end(*element, parser.depth_) ||
          parser.depth_ == 1)
        return;
      xmlNode& parent = *element->parent;
      xmlFreeNodeList(std::exchange(parent.children, nullptr));
      parent.last = nullptr;
    });
    --parser.depth_;
  }

  const DataFile* file_;
  const XmlHandlers* handlers_;
  std::unique_ptr<ByteStream> bytes_;
  std::string pending_;  ///< Bytes that are read, and that libxml2 has not had.
  Handle<xmlParserCtxt, xmlFreeParserCtxt> context_;
  std::size_t depth_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

XmlDocument parse_xml_file(const DataFile& file, const std::string& encoding,
                           const XmlHandlers& handlers) {
  return XmlFileParser(file, handlers).parse(encoding);
}

std::size_t line_of_element(const xmlNode& node) {
  const xmlNode* element = &node;
  while (element != nullptr && element->type != XML_ELEMENT_NODE) element = element->parent;
  return element == nullptr ? 1 : std::bit_cast<std::uintptr_t>(element->_private);
}

}  // namespace rifd2rme
