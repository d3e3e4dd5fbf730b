#include "database/files/json/json_path.hpp"

#include <fmt/format.h>
#include <unicode/regex.h>

#include <algorithm>
#include <map>
#include <span>

#include "kb/number.hpp"
#include "kb/support/cancellation.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Negative, zero or positive.
int compare_json_numbers(std::string_view a, std::string_view b) {
  const std::optional<Numeral> first = parse_numeral(a);
  const std::optional<Numeral> second = parse_numeral(b);
  if (first && second) return compare_numerals(*first, *second);
  const double x = parse_double(a).value_or(0);
  const double y = parse_double(b).value_or(0);
  return static_cast<int>(x > y) - static_cast<int>(x < y);
}

JsonNodes children_of(const JsonNode& node) {
  JsonNodes children;
  for (const JsonNode& child : node.children()) children.push_back(&child);
  return children;
}

/// Section 2.3.5.2.2. Null stands for no value.
bool are_equal_json(const JsonNode* a, const JsonNode* b) {
  if (a == nullptr || b == nullptr) return a == b;
  if (a->kind != b->kind || a->nodes != b->nodes) return false;
  if (a->kind == JsonNode::Kind::number) return compare_json_numbers(a->text, b->text) == 0;
  if (a->kind == JsonNode::Kind::array)
    return std::ranges::equal(children_of(*a), children_of(*b), are_equal_json);
  return a->text == b->text && std::ranges::all_of(children_of(*a), [&](const JsonNode* member) {
           return are_equal_json(member, b->member(member->key));
         });
}

bool is_less_json(const JsonNode* a, const JsonNode* b) {
  if (a == nullptr || b == nullptr || a->kind != b->kind) return false;
  return a->kind == JsonNode::Kind::number ? compare_json_numbers(a->text, b->text) < 0
                                           : a->kind == JsonNode::Kind::string && a->text < b->text;
}

/// In an I-Regexp (RFC 9485), a dot matches all but the two line ends.
std::string as_icu_regexp(std::string_view pattern) {
  std::string out;
  bool in_class = false;
  for (std::size_t at = 0; at < pattern.size(); ++at) {
    const char c = pattern[at];
    if (c == '\\') {
      out += pattern.substr(at++, 2);
    } else if (in_class && (c == '[' || c == '&' || c == ':')) {
      out.append({'\\', c});
    } else {
      in_class = c == '[' || (in_class && c != ']');
      out += c == '.' && !in_class ? std::string("[^\\n\\r]") : std::string(1, c);
    }
  }
  return out;
}

/// A pattern that is not valid matches nothing.
bool matches_i_regexp(std::string_view text, std::string_view pattern, bool wholly) {
  constexpr int longest_match = 20000;
  constexpr std::size_t max_patterns = 64;
  static thread_local std::map<std::string, std::unique_ptr<icu::RegexMatcher>> compiled;
  if (compiled.size() > max_patterns) compiled.clear();
  UErrorCode status = U_ZERO_ERROR;
  const auto [entry, is_new] = compiled.try_emplace(std::string(pattern));
  std::unique_ptr<icu::RegexMatcher>& matcher = entry->second;
  if (is_new) {
    matcher = std::make_unique<icu::RegexMatcher>(
        icu::UnicodeString::fromUTF8("(?:" + as_icu_regexp(pattern) + ')'), 0, status);
    matcher->setTimeLimit(longest_match, status);
    if (U_FAILURE(status) != 0) matcher.reset();
  }
  if (!matcher) return false;
  const icu::UnicodeString subject = icu::UnicodeString::fromUTF8(text);
  matcher->reset(subject);
  const bool is_found = (wholly ? matcher->matches(status) : matcher->find(status)) != 0;
  if (U_FAILURE(status) != 0)
    throw Error(
        fmt::format("the regular expression {} backtracks too much", quote_briefly(pattern)));
  return is_found;
}

class JsonSelection {
 public:
  explicit JsonSelection(const JsonNode& root)
      : root_(&root), budget_(1'000'000 + (std::uint64_t{1000} * root.nodes)) {}

  void select(std::span<const JsonSegment> segments, const JsonNode& node, JsonNodes& found) {
    spend();
    if (segments.empty()) {
      found.push_back(&node);
      return;
    }
    const auto go_on = [&](const JsonNode& child) { select(segments.subspan(1), child, found); };
    // In the array of nodes, the descendants come in just the order of section 2.5.2.2.
    for (const JsonNode& one : std::span(&node, segments.front().descends ? node.nodes : 1)) {
      spend();
      for (const JsonSelector& selector : segments.front().selectors)
        std::visit([&](const auto& own) { apply(own, one, go_on); }, selector);
    }
  }

 private:
  /// A value that a filter computes, or one of the document's.
  struct Operand {
    const JsonNode* node = nullptr;
    JsonNode own;
    std::string digits;

    void set_number(std::size_t number) {
      digits = std::to_string(number);
      own = {.kind = JsonNode::Kind::number, .text = digits};
      node = &own;
    }
  };

  void spend() {
    if (--budget_ == 0)
      throw Error("the JSONPath visits each node more often than the limit of 1000 times");
    if (budget_ % 65536 == 0) stop_if_cancelled();
  }

  template <typename Visit>
  void apply(const NameSelector& selector, const JsonNode& node, const Visit& visit) {
    if (const JsonNode* member = node.member(selector.name)) visit(*member);
  }

  template <typename Visit>
  void apply(const WildcardSelector& /*selector*/, const JsonNode& node, const Visit& visit) {
    for (const JsonNode& child : node.children()) visit(child);
  }

  template <typename Visit>
  void apply(const IndexSelector& selector, const JsonNode& node, const Visit& visit) {
    if (node.kind != JsonNode::Kind::array) return;
    const JsonNodes items = children_of(node);
    const std::int64_t index =
        selector.index < 0 ? selector.index + std::ssize(items) : selector.index;
    if (index >= 0 && index < std::ssize(items)) visit(*items[static_cast<std::size_t>(index)]);
  }

  // Section 2.3.4.2.2
  template <typename Visit>
  void apply(const SliceSelector& slice, const JsonNode& node, const Visit& visit) {
    if (node.kind != JsonNode::Kind::array || slice.step == 0) return;
    const JsonNodes items = children_of(node);
    const std::int64_t size = std::ssize(items);
    const bool rises = slice.step > 0;
    const auto bound = [&](std::int64_t index) {
      return std::clamp<std::int64_t>(index < 0 ? index + size : index, rises ? 0 : -1,
                                      rises ? size : size - 1);
    };
    const std::int64_t end = bound(slice.end.value_or(rises ? size : -size - 1));
    for (std::int64_t i = bound(slice.start.value_or(rises ? 0 : size)); rises ? i < end : i > end;
         i += slice.step)
      visit(*items[static_cast<std::size_t>(i)]);
  }

  template <typename Visit>
  void apply(const FilterSelector& filter, const JsonNode& node, const Visit& visit) {
    for (const JsonNode& child : node.children()) {
      if (holds(*filter, child)) visit(child);
    }
  }

  JsonNodes nodes_of(const JsonFilter& query, const JsonNode& current) {
    const auto& path = std::get<JsonPath>(query.head);
    JsonNodes found;
    select(path.segments, path.is_relative ? current : *root_, found);
    return found;
  }

  void evaluate(const JsonFilter& filter, const JsonNode& current, Operand& result) {
    using Operator = JsonFilter::Operator;
    if (const auto* literal = std::get_if<JsonFilter::Literal>(&filter.head)) {
      result.own = {.kind = literal->kind, .text = literal->text};
      result.node = &result.own;
      return;
    }
    const auto* function = std::get_if<Operator>(&filter.head);
    if (function != nullptr && *function == Operator::length) {
      evaluate(filter.operands[0], current, result);
      const JsonNode* measured = std::exchange(result.node, nullptr);
      if (measured != nullptr && measured->kind >= JsonNode::Kind::string)
        result.set_number(measured->is_container() ? children_of(*measured).size()
                                                   : count_characters(measured->text));
      return;
    }
    const JsonNodes found = nodes_of(function == nullptr ? filter : filter.operands[0], current);
    result.node = found.size() == 1 ? found.front() : nullptr;
    if (function != nullptr && *function == Operator::count) result.set_number(found.size());
  }

  bool holds(const JsonFilter& filter, const JsonNode& current) {
    using Operator = JsonFilter::Operator;
    if (std::holds_alternative<JsonPath>(filter.head)) return !nodes_of(filter, current).empty();
    const Operator own = std::get<Operator>(filter.head);
    const auto part_holds = [&](const JsonFilter& part) { return holds(part, current); };
    if (own == Operator::any) return std::ranges::any_of(filter.operands, part_holds);
    if (own == Operator::all) return std::ranges::all_of(filter.operands, part_holds);
    if (own == Operator::negation) return !part_holds(filter.operands[0]);
    Operand left;
    Operand right;
    evaluate(filter.operands[0], current, left);
    evaluate(filter.operands[1], current, right);
    if (own == Operator::equal) return are_equal_json(left.node, right.node);
    if (own == Operator::less) return is_less_json(left.node, right.node);
    const auto is_string = [](const Operand& operand) {
      return operand.node != nullptr && operand.node->kind == JsonNode::Kind::string;
    };
    return is_string(left) && is_string(right) &&
           matches_i_regexp(left.node->text, right.node->text, own == Operator::match);
  }

  const JsonNode* root_;
  std::uint64_t budget_;
};

}  // namespace

void JsonPath::select(const JsonNode& start, const JsonNode& root, JsonNodes& found) const {
  if (const NameSelector* only =
          segments.size() == 1 ? segments.front().only<NameSelector>() : nullptr) {
    if (const JsonNode* member = start.member(only->name)) found.push_back(member);
    return;
  }
  JsonSelection(root).select(segments, start, found);
}

}  // namespace rifd2rme
