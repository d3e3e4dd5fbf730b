// Each function is named after its production in RFC 9535.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "database/files/json/json_path.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class JsonPathParser {
 public:
  explicit JsonPathParser(std::string_view text) : text_(text) {}

  JsonPath jsonpath_query() {
    JsonPath path;
    const auto is_identifier = [&](char c) {
      return text_ == std::string{c} || text_.starts_with(std::string{c, '.'}) ||
             text_.starts_with(std::string{c, '['});
    };
    if (is_identifier('$') || is_identifier('@')) {
      ++at_;
    } else if (!text_.starts_with('[') && !text_.starts_with('.')) {
      path.segments.push_back({{shorthand()}});
    }
    segments(path);
    if (at_ != text_.size()) throw expected("a dot or a bracket");
    path.filters_by_root = filters_by_root_;
    return path;
  }

 private:
  using Operator = JsonFilter::Operator;

  [[nodiscard]] Error fault(std::string_view what) const {
    return Error(fmt::format("the JSONPath {} is not valid at character {}: {}",
                             quote_briefly(text_), count_characters(text_.substr(0, at_)) + 1,
                             what));
  }
  [[nodiscard]] Error expected(std::string_view what) const {
    return fault(fmt::format("expected {}", what));
  }

  [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  void skip_space() {
    while (is_space(peek())) ++at_;
  }

  bool take_here(std::string_view word) {
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  bool take(std::string_view word) {
    const std::size_t start = at_;
    skip_space();
    if (take_here(word)) return true;
    at_ = start;
    return false;
  }

  void require(std::string_view word) {
    skip_space();
    if (!take_here(word)) throw expected(word);
  }

  void segments(JsonPath& path) {
    constexpr std::size_t max_segments = 100;
    for (;;) {
      const bool descends = take("..");
      const bool has_dot = descends || take(".");
      if (has_dot ? take_here("[") : take("[")) {
        path.segments.push_back({bracketed_selection(), descends});
      } else if (has_dot) {
        path.segments.push_back({{shorthand()}, descends});
      } else {
        return;
      }
      if (path.segments.size() > max_segments)
        throw fault(fmt::format("it has more than {} segments", max_segments));
    }
  }

  /// Outside a filter, nothing but a segment can follow, so a name may have any other character.
  JsonSelector shorthand() {
    if (take_here("*")) return WildcardSelector{};
    const std::size_t start = at_;
    const auto is_of_name = [&](char c) {
      return depth_ == 0 ? std::string_view(".[]").find(c) == std::string_view::npos
                         : is_alphanumeric(c) || c == '_' || !is_ascii(c);
    };
    while (at_ < text_.size() && is_of_name(peek())) ++at_;
    const std::string_view name = trim(text_.substr(start, at_ - start));
    if (name.empty()) throw expected("a name");
    if (name.ends_with("()")) throw fault("a function stands only in a filter");
    return NameSelector{std::string(name)};
  }

  std::vector<JsonSelector> bracketed_selection() {
    std::vector<JsonSelector> all{selector()};
    while (take(",")) all.push_back(selector());
    require("]");
    return all;
  }

  JsonSelector selector() {
    skip_space();
    if (peek() == '\'' || peek() == '"') return NameSelector{string_literal()};
    if (take("*")) return WildcardSelector{};
    if (take("?")) return std::make_shared<const JsonFilter>(logical_or_expr());
    const std::optional<std::int64_t> start = integer();
    if (take(":")) {
      const std::optional<std::int64_t> end = integer();
      return SliceSelector{start, end, take(":") ? integer().value_or(1) : 1};
    }
    if (!start) throw expected("a name in quotes, a number, * or ?");
    return IndexSelector{*start};
  }

  std::optional<std::int64_t> integer() {
    constexpr std::int64_t largest = (std::int64_t{1} << 53U) - 1;
    skip_space();
    const std::string_view digits = text_.substr(at_, size_of_json_number(text_.substr(at_)));
    if (digits.empty()) return std::nullopt;
    std::int64_t number = 0;
    const auto [end, failure] =
        std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (failure != std::errc() || end != digits.data() + digits.size() || digits == "-0" ||
        number > largest || number < -largest)
      throw expected("an integer");
    at_ += digits.size();
    return number;
  }

  char32_t hexchar() {
    const std::string_view digits = text_.substr(at_, 4);
    if (digits.size() != 4 || !std::ranges::all_of(digits, is_hex_digit))
      throw expected("four hexadecimal digits");
    at_ += digits.size();
    return static_cast<char32_t>(std::stoul(std::string(digits), nullptr, 16));
  }

  char32_t escapable(char mark) {
    constexpr std::string_view letters = "bfnrt/\\";
    constexpr std::string_view meanings = "\b\f\n\r\t/\\";
    if (const std::size_t known = letters.find(peek());
        known != std::string_view::npos || peek() == mark) {
      ++at_;
      return static_cast<char32_t>(known == std::string_view::npos ? mark : meanings[known]);
    }
    if (!take_here("u")) throw expected("an escape");
    const char32_t first = hexchar();
    if (first < 0xD800 || first > 0xDFFF) return first;
    const char32_t second = first < 0xDC00 && take_here("\\u") ? hexchar() : 0;
    if (second < 0xDC00 || second > 0xDFFF) throw expected("a pair of surrogates");
    return 0x10000 + ((first - 0xD800) << 10U) + (second - 0xDC00);
  }

  std::string string_literal() {
    const char mark = text_[at_++];
    std::string value;
    while (!take_here({&mark, 1})) {
      if (static_cast<unsigned char>(peek()) < ' ') throw expected("the closing quote");
      if (take_here("\\")) {
        append_character(value, escapable(mark));
      } else {
        value += text_[at_++];
      }
    }
    return value;
  }

  /// While it lives, the parser is one level deeper.
  class Nesting {
   public:
    explicit Nesting(JsonPathParser& parser) : depth_(&parser.depth_) {
      constexpr std::size_t deepest = 50;
      if (*depth_ == deepest)
        throw parser.fault(fmt::format("it is nested more than {} deep", deepest));
      ++*depth_;
    }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { --*depth_; }

   private:
    std::size_t* depth_;
  };

  JsonFilter logical_or_expr() {
    const Nesting nesting(*this);
    JsonFilter any{Operator::any};
    do {
      JsonFilter& all = any.operands.emplace_back(JsonFilter{Operator::all});
      do {
        all.operands.push_back(basic_expr());
      } while (take("&&"));
    } while (take("||"));
    return any;
  }

  static JsonFilter negated(JsonFilter filter) { return {Operator::negation, {std::move(filter)}}; }

  static bool is_test(const JsonFilter& filter) {
    const auto* function = std::get_if<Operator>(&filter.head);
    return function == nullptr ? std::holds_alternative<JsonPath>(filter.head)
                               : *function == Operator::match || *function == Operator::search;
  }

  /// Section 2.4.3: a query stands for a value only if it can select no more than one.
  [[nodiscard]] JsonFilter as_value(JsonFilter filter) const {
    const auto* path = std::get_if<JsonPath>(&filter.head);
    const auto is_singular = [](const JsonSegment& segment) {
      return segment.only<NameSelector>() != nullptr || segment.only<IndexSelector>() != nullptr;
    };
    if (path != nullptr ? !std::ranges::all_of(path->segments, is_singular) : is_test(filter))
      throw fault("what comes before this is not a single value");
    return filter;
  }

  JsonFilter basic_expr() {
    const bool is_negated = take("!");
    if (take("(")) {
      JsonFilter inner = logical_or_expr();
      require(")");
      return is_negated ? negated(std::move(inner)) : inner;
    }
    JsonFilter left = comparable();
    for (const std::string_view relation : {"==", "!=", "<=", ">=", "<", ">"}) {
      if (!is_negated && take(relation)) {
        left = as_value(std::move(left));
        return comparison_expr(std::move(left), relation, as_value(comparable()));
      }
    }
    if (!is_test(left)) throw expected("a comparison");
    return is_negated ? negated(std::move(left)) : left;
  }

  static JsonFilter comparison_expr(JsonFilter left, std::string_view relation, JsonFilter right) {
    if (relation.starts_with('>')) std::swap(left, right);
    JsonFilter equal{Operator::equal, {std::move(left), std::move(right)}};
    if (relation == "==") return equal;
    if (relation == "!=") return negated(std::move(equal));
    JsonFilter less{Operator::less, equal.operands};
    return relation.size() == 1 ? less
                                : JsonFilter{Operator::any, {std::move(less), std::move(equal)}};
  }

  JsonFilter comparable() {
    using Kind = JsonNode::Kind;
    skip_space();
    if (peek() == '\'' || peek() == '"')
      return {JsonFilter::Literal{Kind::string, string_literal()}};
    if (peek() == '@' || peek() == '$') {
      JsonPath path{.is_relative = text_[at_++] == '@'};
      filters_by_root_ = filters_by_root_ || !path.is_relative;
      segments(path);
      return {std::move(path)};
    }
    const std::size_t start = at_;
    at_ += size_of_json_number(text_.substr(at_));
    if (at_ != start)
      return {JsonFilter::Literal{Kind::number, std::string(text_.substr(start, at_ - start))}};
    while (is_letter(peek())) ++at_;
    const std::string word(text_.substr(start, at_ - start));
    if (word == "true" || word == "false" || word == "null")
      return {JsonFilter::Literal{word == "null" ? Kind::null : Kind::boolean, word}};
    static const std::map<std::string, Operator> functions{{"length", Operator::length},
                                                           {"count", Operator::count},
                                                           {"match", Operator::match},
                                                           {"search", Operator::search},
                                                           {"value", Operator::value}};
    if (functions.contains(word) && take_here("(")) return function_expr(functions.at(word));
    at_ = start;
    throw expected("a value, @, $, or one of length(), count(), match(), search() and value()");
  }

  JsonFilter function_expr(Operator function) {
    const Nesting nesting(*this);
    JsonFilter call{function, {comparable()}};
    if (function != Operator::count && function != Operator::value) {
      call.operands[0] = as_value(std::move(call.operands[0]));
    } else if (!std::holds_alternative<JsonPath>(call.operands[0].head)) {
      throw fault("this function takes a query");
    }
    if (is_test(call)) {
      require(",");
      call.operands.push_back(as_value(comparable()));
    }
    require(")");
    return call;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
  bool filters_by_root_ = false;
};

}  // namespace

JsonPath parse_json_path(std::string_view text) {
  return JsonPathParser(trim(text)).jsonpath_query();
}

}  // namespace rifd2rme
