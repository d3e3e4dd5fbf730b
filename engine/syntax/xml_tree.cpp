#include "engine/syntax/xml_tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <xercesc/framework/MemBufInputSource.hpp>
#include <xercesc/sax/Locator.hpp>
#include <xercesc/sax2/Attributes.hpp>
#include <xercesc/sax2/DefaultHandler.hpp>
#include <xercesc/sax2/XMLReaderFactory.hpp>
#include <xercesc/util/TransService.hpp>

#include "engine/syntax/reading.hpp"
#include "kb/iri.hpp"
#include "kb/rdf/turtle_text.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/limits.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

constexpr std::size_t largest_expansion = std::size_t{256} << 20U;

std::string from_xerces(const XMLCh* text, XMLSize_t length) {
  if (std::all_of(text, text + length, [](XMLCh c) { return c < 0x80; })) {
    return {text, text + length};
  }
  const xercesc::TranscodeToStr utf8(text, length, "UTF-8");
  return {reinterpret_cast<const char*>(utf8.str()), utf8.length()};
}

std::string from_xerces(const XMLCh* text) {
  return from_xerces(text, xercesc::XMLString::stringLen(text));
}

/// Calls `visit(name, offset)` for each reference to an entity that XML does not predefine.
template <typename Visit>
void for_each_entity_reference(std::string_view text, Visit visit) {
  for (std::size_t at = text.find('&'); at != text.npos; at = text.find('&', at + 1)) {
    const std::size_t end = text.find_first_of("; \t\r\n<&\"'#", at + 1);
    if (end == text.npos || text[end] != ';') continue;
    const std::string name(text.substr(at + 1, end - at - 1));
    if (name != "lt" && name != "gt" && name != "amp" && name != "quot" && name != "apos") {
      visit(name, at);
    }
  }
}

class TreeBuilder final : public xercesc::DefaultHandler {
 public:
  explicit TreeBuilder(Source source) : source_(std::move(source)) {
    for_each_entity_reference(source_->text(),
                              [&](const std::string& name, std::size_t) { ++uses_[name]; });
  }

  XmlTree take() {
    keep_comment(source_->text().size());
    return {std::move(open_.front().children.at(0)), std::move(prefixes_), std::move(comments_)};
  }

  void setDocumentLocator(const xercesc::Locator* const locator) override { locator_ = locator; }

  void startElement(const XMLCh* const space, const XMLCh* const name, const XMLCh* const /*qname*/,
                    const xercesc::Attributes& attributes) override {
    XmlElement element{
        .name = from_xerces(name), .space = from_xerces(space), .position = last_tag()};
    keep_comment(element.position.offset);
    if (open_.size() > 3 * syntax::deepest_nesting) {
      throw Error(element.position,
                  fmt::format("elements are nested more than {} deep", open_.size() - 1));
    }
    for (XMLSize_t i = 0; i < attributes.getLength(); ++i) {
      element.attributes.emplace_back(from_xerces(attributes.getQName(i)),
                                      from_xerces(attributes.getValue(i)));
      budget_.expand(element.attributes.back().second.size() + sizeof element.attributes[0],
                     element.position);
    }
    // The base may go before the text of any element.
    if (const std::string* base = element.attribute("xml:base"))
      longest_base_ = std::max(longest_base_, base->size());
    budget_.spend(element.name.size() + element.space.size() + longest_base_, element.position);
    open_.push_back(std::move(element));
  }

  void endElement(const XMLCh* const /*space*/, const XMLCh* const /*name*/,
                  const XMLCh* const /*qname*/) override {
    XmlElement element = std::move(open_.back());
    open_.pop_back();
    open_.back().children.push_back(std::move(element));
  }

  void characters(const XMLCh* const text, const XMLSize_t length) override {
    open_.back().text += from_xerces(text, length);
  }

  void comment(const XMLCh* const text, const XMLSize_t length) override {
    if (!comment_.empty()) comment_ += "\n\n";
    comment_ += syntax::tidy_comment(from_xerces(text, length));
  }

  void startDTD(const XMLCh* const /*name*/, const XMLCh* const /*public_id*/,
                const XMLCh* const system_id) override {
    has_external_dtd_ = xercesc::XMLString::stringLen(system_id) != 0;
  }

  // Xerces' own limit counts every ordinary `&rif;` and misses attribute defaults. So the size of
  // all expansions is worked out from the declarations, before any takes place.
  void internalEntityDecl(const XMLCh* const raw_name, const XMLCh* const raw_value) override {
    const std::string name = from_xerces(raw_name);
    const std::string value = from_xerces(raw_value);
    if (name.starts_with('%')) throw Error(last_tag(), "parameter entities are not supported");
    std::size_t size = value.size();
    for_each_entity_reference(value, [&](const std::string& inner, std::size_t) {
      if (!sizes_.contains(inner)) {
        throw Error(last_tag(),
                    fmt::format("the entity {} uses &{}; before that is declared", name, inner));
      }
      size += sizes_[inner] + 100;
    });
    expansion_ += size * std::max<std::size_t>(uses_[name], 1);
    if (expansion_ > largest_expansion) {
      throw Error(last_tag(), "entities expand to more than the limit of 256 MiB");
    }
    sizes_.try_emplace(name, size);
    if (is_plain_name(name) && is_absolute_iri(value)) prefixes_.declare(name, value);
  }

  void externalEntityDecl(const XMLCh* const name, const XMLCh* const /*public_id*/,
                          const XMLCh* const /*system_id*/) override {
    throw Error(last_tag(), fmt::format("the external entity {} is not loaded", from_xerces(name)),
                "only entities whose text stands in the document are supported");
  }

  void attributeDecl(const XMLCh* const /*element*/, const XMLCh* const /*name*/,
                     const XMLCh* const /*type*/, const XMLCh* const /*mode*/,
                     const XMLCh* const value) override {
    if (xercesc::XMLString::stringLen(value) > 1000) {
      throw Error(last_tag(), "an attribute's default is longer than 1000 characters");
    }
  }

  /// The entities of a DTD that is not loaded would silently be empty.
  void require_declared_entities() const {
    if (!has_external_dtd_) return;
    for_each_entity_reference(source_->text(), [&](const std::string& name, std::size_t at) {
      if (sizes_.contains(name)) return;
      throw Error({source_, at}, fmt::format("the entity &{}; is not declared in this file", name),
                  "an external DTD is never loaded; declare the entity in the DOCTYPE itself");
    });
  }

  void error(const xercesc::SAXParseException& fault) override { fatalError(fault); }

  void fatalError(const xercesc::SAXParseException& fault) override {
    throw Error(locate(fault.getLineNumber(), fault.getColumnNumber()),
                "malformed XML: " + from_xerces(fault.getMessage()));
  }

 private:
  void keep_comment(std::size_t next) {
    if (!comment_.empty()) comments_.push_back({next, std::exchange(comment_, "")});
  }

  /// Xerces counts columns in UTF-16 units. Going on from the last place keeps long lines cheap.
  Position locate(XMLFileLoc line, XMLFileLoc column) {
    if (line != line_ || column < column_) {
      line_ = line;
      column_ = 1;
      offset_ = source_->start_of_line(line);
    }
    const std::string& text = source_->text();
    while (column_ < column && offset_ < text.size()) {
      column_ += next_character(text, offset_) > 0xFFFF ? 2U : 1U;
    }
    return {source_, offset_};
  }

  /// Xerces tells where a tag ends.
  Position last_tag() {
    const std::size_t end = locate(locator_->getLineNumber(), locator_->getColumnNumber()).offset;
    const std::size_t start = source_->text().rfind('<', end == 0 ? 0 : end - 1);
    return {source_, start == std::string::npos ? 0 : start};
  }

  Source source_;
  const xercesc::Locator* locator_ = nullptr;
  std::vector<XmlElement> open_ = std::vector<XmlElement>(1);
  std::string comment_;  ///< Those since the last element began.
  std::vector<syntax::Comment> comments_;
  Prefixes prefixes_;
  std::map<std::string, std::size_t> uses_;
  std::map<std::string, std::size_t> sizes_;
  ReadingBudget budget_;
  std::size_t longest_base_ = 0;
  std::size_t expansion_ = 0;
  bool has_external_dtd_ = false;
  XMLFileLoc line_ = 0;
  XMLFileLoc column_ = 0;
  std::size_t offset_ = 0;
};

struct XercesLibrary {
  XercesLibrary() { xercesc::XMLPlatformUtils::Initialize(); }
  XercesLibrary(const XercesLibrary&) = delete;
  XercesLibrary& operator=(const XercesLibrary&) = delete;
  ~XercesLibrary() { xercesc::XMLPlatformUtils::Terminate(); }
};

}  // namespace

const std::string* XmlElement::attribute(std::string_view wanted) const {
  for (const auto& [key, value] : attributes) {
    if (key == wanted) return &value;
  }
  return nullptr;
}

XmlTree parse_xml(const Source& source) {
  using xercesc::XMLUni;
  static const XercesLibrary library;
  TreeBuilder builder(source);
  const std::unique_ptr<xercesc::SAX2XMLReader> reader(
      xercesc::XMLReaderFactory::createXMLReader());
  reader->setFeature(XMLUni::fgSAX2CoreValidation, false);
  reader->setFeature(XMLUni::fgXercesSchema, false);
  reader->setFeature(XMLUni::fgXercesLoadSchema, false);
  reader->setFeature(XMLUni::fgXercesLoadExternalDTD, false);
  reader->setFeature(XMLUni::fgXercesDisableDefaultEntityResolution, true);
  reader->setContentHandler(&builder);
  reader->setErrorHandler(&builder);
  reader->setLexicalHandler(&builder);
  reader->setDeclarationHandler(&builder);

  xercesc::MemBufInputSource input(reinterpret_cast<const XMLByte*>(source->text().data()),
                                   source->text().size(), "input");
  // The text is decoded already, whatever its declaration says.
  input.setEncoding(XMLUni::fgUTF8EncodingString);
  try {
    reader->parse(input);
  } catch (const xercesc::XMLException& fault) {
    throw Error({source, 0}, "malformed XML: " + from_xerces(fault.getMessage()));
  }
  builder.require_declared_entities();
  return builder.take();
}

bool is_xml_content(std::string_view text) {
  try {
    parse_xml(std::make_shared<SourceFile>("", fmt::format("<x>{}</x>", text)));
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool looks_like_xml(std::string_view text) {
  text = trim(text);
  if (!text.starts_with('<')) return false;
  if (text.starts_with("<?") || text.starts_with("<!")) return true;
  // An IRI has no space in it, while a root element declares its namespace or is closed later.
  const std::string_view tag = text.substr(0, text.find('>'));
  if (tag.find_first_of(" \t\r\n") != text.npos || tag == text) return true;
  return tag.substr(0, tag.size() - 1).find_first_of(":/#") == text.npos &&
         !looks_like_turtle(text);
}

}  // namespace rifd2rme
