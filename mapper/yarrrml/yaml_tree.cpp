#include "mapper/yarrrml/yaml_tree.hpp"

#include <fmt/format.h>
#include <yaml.h>

#include <algorithm>
#include <map>
#include <set>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class YamlReader {
 public:
  explicit YamlReader(const Source& source) : source_(source), text_(source->text()) {
    if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(text_.data()),
                                 text_.size());
  }
  YamlReader(const YamlReader&) = delete;
  YamlReader& operator=(const YamlReader&) = delete;
  ~YamlReader() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  YamlTree document() {
    next();
    if (next() == YAML_STREAM_END_EVENT) return std::make_shared<YamlNode>();
    next();
    YamlTree root = node(1);
    next();
    if (next() != YAML_STREAM_END_EVENT) throw Error(here(), "a file has only one YAML document");
    return root;
  }

 private:
  static constexpr std::size_t deepest_nesting = 100;
  static constexpr std::size_t max_nodes = 1'000'000;
  static constexpr std::size_t max_bytes = std::size_t{64} << 20U;

  static std::string text_of(const yaml_char_t* text) {
    return text == nullptr ? "" : reinterpret_cast<const char*>(text);
  }

  /// libyaml counts characters. Its marks mostly rise, so the last one is kept.
  std::size_t offset_of(const yaml_mark_t& mark) {
    if (mark.index < characters_) characters_ = bytes_ = 0;
    for (; characters_ < mark.index && bytes_ < text_.size(); ++characters_)
      next_character(text_, bytes_);
    return bytes_;
  }

  Position here() { return {source_, offset_of(event_.start_mark)}; }

  yaml_event_type_t next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) != 0) return event_.type;
    if (parser_.error == YAML_MEMORY_ERROR) throw std::bad_alloc();
    const std::size_t offset = parser_.error == YAML_READER_ERROR
                                   ? std::min(parser_.problem_offset, text_.size())
                                   : offset_of(parser_.problem_mark);
    const char found = offset < text_.size() ? text_[offset] : '\0';
    throw Error({source_, offset},
                fmt::format("this is not valid YAML: {}{}{}", parser_.problem,
                            parser_.context == nullptr ? "" : " ",
                            parser_.context == nullptr ? "" : parser_.context),
                found == '\t'
                    ? "YAML is indented with spaces, and not with tabs"
                    : (found == '[' || found == '{'
                           ? "within brackets, a text that has a bracket or a comma needs quotes"
                           : ""));
  }

  void count(YamlNode& parent, const YamlNode& child) {
    parent.nodes += child.nodes;
    parent.bytes += child.bytes;
    parent.depth = std::max(parent.depth, child.depth + 1);
    if (parent.nodes > max_nodes || parent.bytes > max_bytes || parent.depth > deepest_nesting)
      throw Error(here(), fmt::format("with its aliases written out, this has more than the limit "
                                      "of {} nodes, {} MiB or {} levels",
                                      max_nodes, max_bytes >> 20U, deepest_nesting));
  }

  void read_entries(YamlNode& mapping, std::size_t depth) {
    std::set<std::string> keys;
    std::vector<YamlTree> merged;
    while (next() != YAML_MAPPING_END_EVENT) {
      const Position place = here();
      YamlTree key = node(depth + 1);
      if (!key->is_scalar()) throw Error(place, "a key is a text");
      if (!keys.insert(key->text).second)
        throw Error(place, fmt::format("the key {} is there twice", quote_briefly(key->text)));
      next();
      YamlTree value = node(depth + 1);
      count(mapping, *key);
      count(mapping, *value);
      if (key->text != "<<") {
        mapping.entries.emplace_back(std::move(key), std::move(value));
      } else {
        merged = value->kind == YamlNode::Kind::sequence ? value->items : std::vector{value};
      }
    }
    for (const YamlTree& other : merged) {
      if (other->kind != YamlNode::Kind::mapping)
        throw Error({source_, other->offset}, "only keys and their values can be merged with <<");
      std::ranges::copy_if(
          other->entries, std::back_inserter(mapping.entries),
          [&](const auto& entry) { return keys.insert(entry.first->text).second; });
    }
  }

  YamlTree node(std::size_t depth) {
    if (depth > deepest_nesting)
      throw Error(here(), fmt::format("this is nested more than {} deep", deepest_nesting));
    if (event_.type == YAML_ALIAS_EVENT) {
      const auto known = anchors_.find(text_of(event_.data.alias.anchor));
      if (known == anchors_.end()) throw Error(here(), "this alias has no whole anchor before it");
      return known->second;
    }
    const auto own = std::make_shared<YamlNode>(YamlNode{.offset = here().offset});
    std::string anchor;
    if (event_.type == YAML_SCALAR_EVENT) {
      anchor = text_of(event_.data.scalar.anchor);
      own->text.assign(reinterpret_cast<const char*>(event_.data.scalar.value),
                       event_.data.scalar.length);
      own->bytes = own->text.size();
      const bool is_null = event_.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                           (own->text.empty() || own->text == "~");
      own->kind = is_null ? YamlNode::Kind::null : YamlNode::Kind::scalar;
    } else if (event_.type == YAML_SEQUENCE_START_EVENT) {
      anchor = text_of(event_.data.sequence_start.anchor);
      own->kind = YamlNode::Kind::sequence;
      while (next() != YAML_SEQUENCE_END_EVENT)
        count(*own, *own->items.emplace_back(node(depth + 1)));
    } else {
      anchor = text_of(event_.data.mapping_start.anchor);
      own->kind = YamlNode::Kind::mapping;
      read_entries(*own, depth);
    }
    if (!anchor.empty()) anchors_[anchor] = own;
    return own;
  }

  Source source_;
  std::string_view text_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
  std::map<std::string, YamlTree> anchors_;
  std::size_t characters_ = 0;
  std::size_t bytes_ = 0;
};

}  // namespace

YamlTree read_yaml(const Source& source) { return YamlReader(source).document(); }

}  // namespace rifd2rme
