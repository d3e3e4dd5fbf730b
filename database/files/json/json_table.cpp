#include "database/files/json/json_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "database/files/chunk_conversion.hpp"
#include "database/files/json/json_path.hpp"
#include "kb/rdf/document_writer.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Cuts a document between the items of the array that an iterator such as `$.data.items[*]` walks.
///
/// Each chunk but the first starts with the comma. With `{"data":{"items":[` in place of that, and
/// `]}}` after it, a chunk is a document of its own in which the iterator finds just its records.
class ArrayCutter {
 public:
  explicit ArrayCutter(const JsonPath& iterator) {
    for (const JsonSegment& segment : iterator.segments) {
      if (const auto* name = segment.only<NameSelector>()) {
        append_json_string(keys_.emplace_back(), name->name);
        continue;
      }
      can_cut_ = !iterator.filters_by_root && (segment.only<WildcardSelector>() != nullptr ||
                                               segment.only<FilterSelector>() != nullptr);
      break;
    }
  }

  std::size_t operator()(const TextChunk& chunk) const {
    const std::string_view text = can_cut_ ? std::string_view(chunk.text) : "";
    const std::size_t levels = keys_.size() + 1;
    std::size_t depth = chunk.is_first ? 0 : levels;
    std::size_t on_path = depth;  // How many of the open containers lead to the array.
    std::string_view key;
    std::size_t cut = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
      const char c = text[at];
      if (c == '"') {
        key = string_at(text, at);
        at += key.size() - 1;
      } else if (c == '{' || c == '[') {
        if (on_path == depth++ && leads_on(on_path, c, key)) ++on_path;
      } else if ((c == '}' || c == ']') && depth != 0) {
        on_path = std::min(on_path, --depth);
      } else if (c == ',' && depth == levels && on_path == levels) {
        cut = at;
      }
    }
    return cut;
  }

  void make_whole(TextChunk& chunk) const {
    // An item has to stand on either side of the comma. If none does, the chunk stays broken.
    const std::string_view text = trim(chunk.text);
    if (!chunk.is_last && !text.ends_with('[') && !text.ends_with(','))
      chunk.text += ']' + std::string(keys_.size(), '}');
    if (chunk.is_first || trim(std::string_view(chunk.text).substr(1)).starts_with(']')) return;
    std::string opening;
    for (const std::string& key : keys_) opening += fmt::format("{{{}:", key);
    chunk.text.replace(0, 1, opening + '[');
    chunk.start.column -= count_characters(opening);
  }

 private:
  static std::string_view string_at(std::string_view text, std::size_t start) {
    std::size_t end = start + 1;
    while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2U : 1U;
    return text.substr(start, end + 1 - start);
  }

  [[nodiscard]] bool leads_on(std::size_t level, char bracket, std::string_view key) const {
    return level <= keys_.size() && bracket == (level == keys_.size() ? '[' : '{') &&
           (level == 0 || key == keys_[level - 1]);
  }

  std::vector<std::string> keys_;  ///< In quotes.
  bool can_cut_ = false;
};

class JsonTable final : public DocumentTable {
 public:
  JsonTable(std::string sql_name, Table table, DataFile file, DocumentReading given)
      : DocumentTable(std::move(sql_name), std::move(table), std::move(file), std::move(given)),
        iterator_(parse_json_path(reading().iterator.empty() ? "$" : reading().iterator)),
        rest_of_iterator_(iterator_) {
    // JSON Lines is an array written line by line, so `$[*]` takes each line that is an object.
    if (!iterator_.segments.empty() &&
        iterator_.segments.front().only<WildcardSelector>() != nullptr)
      rest_of_iterator_.segments.erase(rest_of_iterator_.segments.begin());
  }

 private:
  /// The work of one thread.
  class Converter {
   public:
    explicit Converter(JsonTable& table) : table_(&table) {}

    void convert_lines(TextChunk& chunk, RowBlock& block) {
      std::size_t line = chunk.start.line;
      for (std::size_t at = 0; at < chunk.text.size(); ++line) {
        const std::string_view rest = std::string_view(chunk.text).substr(at);
        const std::string_view own = rest.substr(0, rest.find('\n'));
        const std::size_t size = std::min(own.size(), own.find('\r'));
        const std::size_t step = size + (rest.substr(size, 2) == "\r\n" ? 2 : 1);
        if (!trim(own.substr(0, size)).empty()) {
          const JsonNode& root = parser_.parse(chunk, at, size);
          for (const JsonNode* record :
               records(root.kind == JsonNode::Kind::object ? table_->rest_of_iterator_
                                                           : table_->iterator_,
                       root))
            add_record(chunk, *record, line, block);
        }
        at += step;
      }
    }

    /// `rows` is set where the chunk is a whole file, whose rows need many blocks.
    void convert_document(TextChunk& chunk, RowBlock& block, RowStore* rows) {
      std::size_t line = chunk.start.line;
      std::size_t counted = 0;
      for (const JsonNode* record : records(table_->iterator_, parser_.parse(chunk))) {
        const auto [from, to] = std::minmax(counted, record->offset);
        const std::size_t lines =
            count_line_ends(std::string_view(chunk.text).substr(from, to - from));
        line = record->offset < counted ? line - lines : line + lines;
        counted = record->offset;
        add_record(chunk, *record, line, block);
        if (rows != nullptr && block.is_full()) rows->append(block);
      }
    }

   private:
    const JsonNodes& records(const JsonPath& iterator, const JsonNode& root) {
      records_.clear();
      iterator.select(root, root, records_);
      return records_;
    }

    void add_record(const TextChunk& chunk, const JsonNode& record, std::size_t line,
                    RowBlock& block) {
      RecordWriter writer(*table_, block);
      writer.begin(line);
      auto path = table_->paths_.begin();
      for (const DocumentReference& reference : table_->references()) {
        found_.clear();
        path++->select(record, record, found_);
        // An older mapping names a member as it is, even if that has a dot.
        if (const JsonNode* member = found_.empty() ? record.member(reference.path) : nullptr)
          found_.push_back(member);
        for (const JsonNode* node : found_) add_value(chunk, *node, reference, writer);
        writer.end_reference(!found_.empty());
      }
      writer.end();
    }

    void add_value(const TextChunk& chunk, const JsonNode& node, const DocumentReference& reference,
                   RecordWriter& writer) const {
      using Nesting = DocumentReading::Nesting;
      const Nesting nesting = table_->reading().nesting;
      const bool is_array = node.kind == JsonNode::Kind::array;
      if (!node.is_container()) {
        if (node.kind != JsonNode::Kind::null) writer.add(node.text, type_of_json(node));
      } else if (is_array && (nesting == Nesting::flattened ||
                              reference.reading == DocumentReference::Reading::all)) {
        for (const JsonNode& item : node.children()) add_value(chunk, item, reference, writer);
      } else if (nesting == Nesting::refused) {
        throw Error(
            chunk.position(node.offset),
            fmt::format("{} selects {}, which is no value of a term", quote(reference.path),
                        is_array ? "an array" : "an object"),
            is_array ? reference.path + "[*] selects its items" : "select one of its members");
      } else {
        std::string text;
        append_json(text, node);
        writer.add(text, ValueType::json);
      }
    }

    JsonTable* table_;
    JsonParser parser_;
    JsonNodes records_;
    JsonNodes found_;
  };

  void compile(const std::string& path) override { paths_.push_back(parse_json_path(path)); }

  void read_records(RowStore& rows) override {
    constexpr std::size_t largest_part = std::size_t{2} << 30U;
    const bool has_lines = file().extension() == "jsonl" || file().extension() == "ndjson";
    TextStream stream(file(), reading().encoding,
                      has_lines ? TextStream::usual_record_limit : largest_part);
    const ArrayCutter cutter(iterator_);
    const auto make_converter = [&]() -> ChunkConverter {
      return [&, own = std::make_shared<Converter>(*this)](TextChunk& chunk, RowBlock& block) {
        if (has_lines) {
          own->convert_lines(chunk, block);
        } else {
          cutter.make_whole(chunk);
          own->convert_document(chunk, block, chunk.is_first && chunk.is_last ? &rows : nullptr);
        }
      };
    };
    convert_chunks(stream, has_lines ? TextStream::Cutter(size_of_whole_lines) : cutter,
                   make_converter, reading().threads, rows);
  }

  JsonPath iterator_;
  JsonPath rest_of_iterator_;
  std::vector<JsonPath> paths_;
};

}  // namespace

ValueType type_of_json(const JsonNode& node) {
  if (node.kind == JsonNode::Kind::string) return ValueType::string;
  if (node.kind == JsonNode::Kind::boolean) return ValueType::boolean;
  if (node.is_container()) return ValueType::json;
  return std::ranges::all_of(node.text, [](char c) { return is_digit(c) || c == '-'; })
             ? ValueType::integer
             : ValueType::double_precision;
}

std::unique_ptr<DocumentTable> json_table(std::string sql_name, Table table, DataFile file,
                                          DocumentReading reading) {
  return std::make_unique<JsonTable>(std::move(sql_name), std::move(table), std::move(file),
                                     std::move(reading));
}

}  // namespace rifd2rme
