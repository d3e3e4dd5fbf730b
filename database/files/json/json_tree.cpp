#include "database/files/json/json_tree.hpp"

#include <fmt/format.h>
#include <simdjson.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <vector>

#include "kb/rdf/document_writer.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// simdjson does not tell where every fault is, so a slower parser looks for it.
class JsonFaultFinder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  std::size_t offset = 0;
  std::string reason;

  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool number_integer(number_integer_t /*value*/) override { return true; }
  bool number_unsigned(number_unsigned_t /*value*/) override { return true; }
  bool number_float(number_float_t /*value*/, const string_t& /*text*/) override { return true; }
  bool string(string_t& /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return true; }
  bool key(string_t& /*value*/) override { return true; }
  bool end_object() override { return true; }
  bool start_array(std::size_t /*size*/) override { return true; }
  bool end_array() override { return true; }

  bool parse_error(std::size_t bytes_read, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    offset = bytes_read - std::min<std::size_t>(bytes_read, 1);
    const std::string_view message = error.what();
    const std::size_t start = message.find(" - ");
    reason = message.substr(start == std::string_view::npos ? 0 : start + 3);
    reason.resize(std::min(reason.size(), reason.find("; last read")));
    return false;
  }
};

Error invalid_json(const TextChunk& chunk, std::size_t offset, std::string_view text) {
  JsonFaultFinder finder;
  nlohmann::json::sax_parse(text.begin(), text.end(), &finder);
  const std::string_view at = text.substr(std::min(finder.offset, text.size()));
  const bool has_more_values = finder.reason.ends_with("expected end of input") &&
                               (at.starts_with('{') || at.starts_with('['));
  return {chunk.position(offset + finder.offset),
          "this is not valid JSON" + (finder.reason.empty() ? "" : ": " + finder.reason),
          has_more_values ? "the name of a file with a value on each line ends in .jsonl" : ""};
}

}  // namespace

class JsonParser::Builder {
 public:
  /// Null if the text is not valid.
  const JsonNode* build(const TextChunk& chunk, std::size_t offset, std::string_view text) {
    nodes_.clear();
    chunk_ = &chunk;
    start_ = text.data();
    offset_ = offset;
    std::size_t capacity = chunk.text.capacity() - offset;
    // simdjson reads a scalar alone in another way, which an array around it spares us.
    const bool is_scalar = !trim(text).starts_with('{') && !trim(text).starts_with('[');
    if (is_scalar) {
      wrapped_ = fmt::format("[{}]", text);
      wrapped_.reserve(wrapped_.size() + simdjson::SIMDJSON_PADDING);
      text = wrapped_;
      start_ = text.data() + 1;
      capacity = wrapped_.capacity();
    }
    simdjson::ondemand::document document;
    simdjson::ondemand::value root;
    const bool is_valid =
        succeeds(parser_.iterate(text.data(), text.size(), capacity).get(document)) &&
        succeeds(document.get_value().get(root)) && add(root, "", 0) &&
        document.current_location().error() == simdjson::OUT_OF_BOUNDS;
    if (!is_valid || (is_scalar && nodes_.size() != 2)) return nullptr;
    return &nodes_[is_scalar ? 1 : 0];
  }

 private:
  static bool succeeds(simdjson::error_code status) {
    if (status == simdjson::MEMALLOC) throw std::bad_alloc();
    return status == simdjson::SUCCESS;
  }

  bool add_members(simdjson::ondemand::value& value, std::size_t depth) {
    simdjson::ondemand::object object;
    if (!succeeds(value.get_object().get(object))) return false;
    for (auto entry : object) {
      simdjson::ondemand::field field;
      std::string_view key;
      if (!succeeds(std::move(entry).get(field)) || !succeeds(field.unescaped_key().get(key)) ||
          !add(field.value(), key, depth + 1))
        return false;
    }
    return true;
  }

  bool add_items(simdjson::ondemand::value& value, std::size_t depth) {
    simdjson::ondemand::array array;
    if (!succeeds(value.get_array().get(array))) return false;
    for (auto entry : array) {
      simdjson::ondemand::value item;
      if (!succeeds(std::move(entry).get(item)) || !add(item, "", depth + 1)) return false;
    }
    return true;
  }

  bool add(simdjson::ondemand::value& value, std::string_view key, std::size_t depth) {
    using Kind = JsonNode::Kind;
    const std::string_view token = value.raw_json_token();
    const std::size_t number = nodes_.size();
    JsonNode& node = nodes_.emplace_back(
        JsonNode{.offset = offset_ + static_cast<std::size_t>(token.data() - start_), .key = key});
    if (token.starts_with('"')) {
      node.kind = Kind::string;
      return succeeds(value.get_string().get(node.text));
    }
    if (!token.starts_with('{') && !token.starts_with('[')) {
      node.text = trim(token);
      if (node.text == "true" || node.text == "false") node.kind = Kind::boolean;
      if (!node.text.empty() && size_of_json_number(node.text) == node.text.size())
        node.kind = Kind::number;
      return node.kind != Kind::null || node.text == "null";
    }
    if (depth == deepest_nesting)
      throw Error(chunk_->position(node.offset),
                  fmt::format("this is nested more than {} deep", deepest_nesting));
    node.kind = token.starts_with('{') ? Kind::object : Kind::array;
    const bool is_valid =
        node.kind == Kind::object ? add_members(value, depth) : add_items(value, depth);
    nodes_[number].nodes = static_cast<std::uint32_t>(nodes_.size() - number);
    return is_valid;
  }

  simdjson::ondemand::parser parser_;
  std::vector<JsonNode> nodes_;
  std::string wrapped_;
  const TextChunk* chunk_ = nullptr;
  const char* start_ = nullptr;
  std::size_t offset_ = 0;
};

JsonParser::JsonParser() : builder_(std::make_unique<Builder>()) {}
JsonParser::~JsonParser() = default;

const JsonNode& JsonParser::parse(TextChunk& chunk, std::size_t offset, std::size_t size) {
  chunk.text.reserve(chunk.text.size() + simdjson::SIMDJSON_PADDING);
  const std::string_view text = std::string_view(chunk.text).substr(offset, size);
  const JsonNode* root = builder_->build(chunk, offset, text);
  if (root == nullptr) throw invalid_json(chunk, offset, text);
  return *root;
}

const JsonNode* JsonNode::member(std::string_view name) const {
  const JsonNode* found = nullptr;
  for (const JsonNode& child : kind == Kind::object ? children() : JsonChildren()) {
    if (child.key == name) found = &child;
  }
  return found;
}

std::size_t size_of_json_number(std::string_view text) {
  const auto has = [&](std::size_t at, char one, char other) {
    return at < text.size() && (text[at] == one || text[at] == other);
  };
  const auto after_digits = [&](std::size_t at) {
    while (at < text.size() && is_digit(text[at])) ++at;
    return at;
  };
  const std::size_t start = has(0, '-', '-') ? 1 : 0;
  std::size_t end = has(start, '0', '0') ? start + 1 : after_digits(start);
  if (end == start) return 0;
  if (has(end, '.', '.') && after_digits(end + 1) != end + 1) end = after_digits(end + 1);
  const std::size_t exponent = end + (has(end + 1, '+', '-') ? 2 : 1);
  return has(end, 'e', 'E') && after_digits(exponent) != exponent ? after_digits(exponent) : end;
}

void append_json(std::string& out, const JsonNode& node) {
  if (node.kind == JsonNode::Kind::string) {
    append_json_string(out, node.text);
  } else if (!node.is_container()) {
    out += node.text;
  } else {
    const bool is_object = node.kind == JsonNode::Kind::object;
    out += is_object ? '{' : '[';
    for (const JsonNode& child : node.children()) {
      if (&child != &node + 1) out += ',';
      if (is_object) append_json_string(out, child.key);
      if (is_object) out += ':';
      append_json(out, child);
    }
    out += is_object ? '}' : ']';
  }
}

}  // namespace rifd2rme
