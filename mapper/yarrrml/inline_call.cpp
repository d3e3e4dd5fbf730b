#include "mapper/yarrrml/inline_call.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

class InlineCallParser {
 public:
  InlineCallParser(std::string_view text, const Position& position)
      : text_(text), position_(&position) {}

  YamlTree whole() {
    YamlTree tree = value(0);
    if (!trim(text_.substr(at_)).empty()) throw fault("text follows its last bracket");
    return tree;
  }

 private:
  using Entries = std::vector<std::pair<std::string, YamlTree>>;

  [[nodiscard]] Error fault(std::string_view what) const {
    return {*position_, fmt::format("this call is not valid: {}", what),
            "a call is written ex:function(ex:parameter = value, ...)"};
  }

  [[nodiscard]] YamlTree scalar(std::string_view text) const {
    return std::make_shared<YamlNode>(
        YamlNode{YamlNode::Kind::scalar, position_->offset, std::string(text)});
  }
  [[nodiscard]] YamlTree sequence(std::vector<YamlTree> items) const {
    return std::make_shared<YamlNode>(
        YamlNode{YamlNode::Kind::sequence, position_->offset, "", std::move(items)});
  }
  [[nodiscard]] YamlTree mapping(const Entries& entries) const {
    const auto node =
        std::make_shared<YamlNode>(YamlNode{YamlNode::Kind::mapping, position_->offset});
    for (const auto& [key, own] : entries) node->entries.emplace_back(scalar(key), own);
    return node;
  }

  bool take(char c) {
    while (at_ < text_.size() && is_space(text_[at_])) ++at_;
    if (at_ == text_.size() || text_[at_] != c) return false;
    ++at_;
    return true;
  }

  /// The text up to one of these characters that stands outside any reference.
  std::string_view until(std::string_view stops) {
    const std::size_t start = at_;
    while (at_ < text_.size() && stops.find(text_[at_]) == std::string_view::npos)
      at_ = text_.substr(at_, 2) == "$(" ? std::min(end_of_reference(text_, at_), text_.size())
                                         : at_ + 1;
    return text_.substr(start, at_ - start);
  }

  YamlTree value(std::size_t depth) {
    constexpr std::size_t deepest = 50;
    if (depth == deepest) throw fault(fmt::format("it is nested more than {} deep", deepest));
    for (const char mark : {'"', '\''}) {
      if (!take(mark)) continue;
      YamlTree text = scalar(until({&mark, 1}));
      if (!take(mark)) throw fault("a quote is never closed");
      return text;
    }
    const std::string name(trim(until("(),")));
    if (!take('(')) return scalar(name);
    Entries arguments;
    for (bool goes_on = !take(')'); goes_on; goes_on = !take(')')) {
      if (!arguments.empty() && !take(',')) throw fault("a bracket is never closed");
      const std::size_t start = at_;
      std::string parameter(trim(until("=(),\"'")));
      if (!take('=')) {
        parameter.clear();
        at_ = start;
      }
      arguments.emplace_back(parameter, value(depth + 1));
    }
    return name == "join" ? join_of(arguments) : call_of(name, arguments);
  }

  [[nodiscard]] YamlTree join_of(const Entries& arguments) const {
    if (arguments.empty()) throw fault("join names a mapping");
    std::vector<YamlTree> conditions;
    for (const auto& [name, condition] : std::span(arguments).subspan(1))
      conditions.push_back(condition);
    return mapping(
        {{arguments[0].first.empty() ? "mapping" : arguments[0].first, arguments[0].second},
         {"conditions", sequence(std::move(conditions))}});
  }

  /// A parameter with no prefix has its function's.
  [[nodiscard]] YamlTree call_of(const std::string& function, const Entries& arguments) const {
    std::vector<YamlTree> parameters;
    for (const auto& [name, own] : arguments) {
      if (name.empty() && function != "equal") throw fault("an argument has no name");
      const std::string prefix =
          name.find(':') == std::string::npos ? function.substr(0, function.find(':') + 1) : "";
      parameters.push_back(mapping(
          {{"parameter",
            scalar(name.empty() ? fmt::format("str{}", parameters.size() + 1) : prefix + name)},
           {"value", own}}));
    }
    return mapping(
        {{"function", scalar(function)}, {"parameters", sequence(std::move(parameters))}});
  }

  std::string_view text_;
  const Position* position_;
  std::size_t at_ = 0;
};

}  // namespace

std::size_t end_of_reference(std::string_view text, std::size_t start) {
  std::size_t depth = 0;
  for (std::size_t at = start + 1; at < text.size(); ++at) {
    if (text[at] == '\\') {
      ++at;
    } else if (text[at] == '(') {
      ++depth;
    } else if (text[at] == ')' && --depth == 0) {
      return at + 1;
    }
  }
  return std::string_view::npos;
}

YamlTree expand_inline_call(const std::string& text, const Position& position) {
  return InlineCallParser(text, position).whole();
}

}  // namespace rifd2rme
