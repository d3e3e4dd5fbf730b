#include "extractor/declarations/check_parser.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "kb/number.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

using Tokens = std::span<const SqlToken>;
using LimitKind = ColumnLimit::Kind;

constexpr std::size_t deepest_check = 50;

int nesting_step(const SqlToken& token) {
  if (token.is("(") || token.is("[") || token.is("CASE")) return 1;
  return token.is(")") || token.is("]") || token.is("END") ? -1 : 0;
}

/// The first token in no bracket that is one of the words, or else the size.
std::size_t find_outermost(Tokens tokens, std::initializer_list<std::string_view> words) {
  int depth = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    if (depth == 0 && std::ranges::any_of(words, [&](auto word) { return tokens[at].is(word); }))
      return at;
    depth += nesting_step(tokens[at]);
  }
  return tokens.size();
}

bool is_in_brackets(Tokens tokens) {
  return tokens.size() > 1 && tokens.front().is("(") &&
         find_outermost(tokens.subspan(1), {")"}) == tokens.size() - 2;
}

Tokens inside(Tokens tokens) { return tokens.subspan(1, tokens.size() - 2); }

Tokens without_brackets(Tokens tokens) {
  for (std::size_t depth = 0; depth < deepest_check && is_in_brackets(tokens); ++depth)
    tokens = inside(tokens);
  return tokens;
}

/// The AND of a BETWEEN separates nothing.
std::vector<Tokens> split_at(Tokens tokens, std::string_view separator) {
  std::vector<Tokens> parts;
  for (std::size_t from = 0;;) {
    const std::size_t at = from + find_outermost(tokens.subspan(from), {separator, "BETWEEN"});
    if (at == tokens.size()) break;
    if (tokens[at].is("BETWEEN")) {
      from = std::min(at + find_outermost(tokens.subspan(at), {"AND"}) + 1, tokens.size());
      continue;
    }
    parts.push_back(tokens.first(at));
    tokens = tokens.subspan(at + 1);
    from = 0;
  }
  parts.push_back(tokens);
  return parts;
}

/// PostgreSQL writes out the casts that it has added. `allows` is asked about the tokens of a type.
Tokens without_casts(Tokens tokens, bool (*allows)(Tokens value, Tokens type)) {
  for (std::size_t depth = 0; depth < deepest_check; ++depth) {
    tokens = without_brackets(tokens);
    const std::size_t at = find_outermost(tokens, {":"});
    if (at + 2 >= tokens.size() || !tokens[at + 1].is(":")) break;
    const Tokens type = tokens.subspan(at + 2);
    const bool is_only_a_type = std::ranges::all_of(type, [](const SqlToken& token) {
      return token.kind != SqlToken::Kind::string &&
             (token.kind != SqlToken::Kind::symbol || token.is("[") || token.is("]") ||
              token.is("."));
    });
    if (!is_only_a_type || !allows(tokens.first(at), type)) break;
    tokens = tokens.first(at);
  }
  return tokens;
}

bool keeps_any_value(Tokens /*value*/, Tokens type) {
  return type[0].is("TEXT") || type[0].is("NUMERIC") || type[0].is("DOUBLE");
}

/// A cast may round a number that has a point.
bool keeps_constant(Tokens value, Tokens type) {
  return keeps_any_value(value, type) ||
         std::ranges::none_of(value, [](const SqlToken& token) { return token.is("."); });
}

std::string text_of_string(const SqlToken& token, SqlQuoting quoting) {
  if (!quoting.backslashes_escape) return token.unquoted();
  constexpr std::string_view letters = "0bnrtZ";
  constexpr std::array meanings{'\0', '\b', '\n', '\r', '\t', '\x1A'};
  std::string text;
  for (std::size_t at = 1; at + 1 < token.text.size(); ++at) {
    const bool is_escape = token.text[at] == '\\';
    if (is_escape || token.text[at] == '\'') ++at;
    const std::size_t letter = is_escape ? letters.find(token.text[at]) : std::string_view::npos;
    text += letter == std::string_view::npos ? token.text[at] : meanings.at(letter);
  }
  return text;
}

class CheckParser {
 public:
  explicit CheckParser(SqlQuoting quoting) : quoting_(quoting) {}

  [[nodiscard]] std::optional<SqlConstant> constant(Tokens tokens) const {
    tokens = without_casts(tokens, keeps_constant);
    if (tokens.empty()) return std::nullopt;
    const SqlToken& first = tokens.front();
    const bool has_label = first.is("DATE") || first.is("TIME") || first.is("TIMESTAMP") ||
                           first.text.starts_with('_');
    if (tokens.back().kind == SqlToken::Kind::string && tokens.size() == (has_label ? 2U : 1U))
      return SqlConstant{text_of_string(tokens.back(), quoting_), true};
    if (tokens.size() == 1 && (first.is("TRUE") || first.is("FALSE")))
      return SqlConstant{first.is("TRUE") ? "1" : "0"};
    std::string number;
    for (const SqlToken& token : tokens) number += token.text;
    const bool is_number = std::ranges::any_of(number, is_digit) && is_floating_numeral(number);
    return is_number ? std::optional(SqlConstant{number}) : std::nullopt;
  }

  /// Empty unless each item is a constant.
  [[nodiscard]] std::vector<SqlConstant> constants(Tokens list) const {
    std::vector<SqlConstant> values;
    for (const Tokens item : split_at(list, ",")) {
      std::optional<SqlConstant> value = constant(item);
      if (!value) return {};
      values.push_back(std::move(*value));
    }
    return values;
  }

  [[nodiscard]] std::vector<ColumnLimit> condition(Tokens tokens, std::size_t depth = 0) const {
    tokens = without_brackets(tokens);
    if (depth > deepest_check) return {};
    if (const std::vector<Tokens> choices = split_at(tokens, "OR"); choices.size() > 1)
      return alternatives(choices, depth + 1);
    const std::vector<Tokens> parts = split_at(tokens, "AND");
    if (parts.size() == 1) return comparison(tokens);
    std::vector<ColumnLimit> limits;
    for (const Tokens part : parts)
      std::ranges::move(condition(part, depth + 1), std::back_inserter(limits));
    return limits;
  }

 private:
  /// A column or its length, as a limit with no values yet.
  static std::optional<ColumnLimit> subject(Tokens tokens) {
    tokens = without_casts(tokens, keeps_any_value);
    const bool is_length = !tokens.empty() && is_in_brackets(tokens.subspan(1)) &&
                           (tokens[0].is("LENGTH") || tokens[0].is("OCTET_LENGTH") ||
                            tokens[0].is("CHAR_LENGTH") || tokens[0].is("CHARACTER_LENGTH"));
    if (is_length) tokens = without_casts(tokens.subspan(1), keeps_any_value);
    if (tokens.size() != 1 || tokens[0].kind == SqlToken::Kind::string ||
        tokens[0].kind == SqlToken::Kind::symbol || is_digit(tokens[0].text.front()))
      return std::nullopt;
    return ColumnLimit{tokens[0].unquoted(), is_length};
  }

  static std::vector<ColumnLimit> limit(Tokens of, LimitKind kind,
                                        std::vector<SqlConstant> values) {
    const std::optional<ColumnLimit> found = subject(of);
    if (!found || values.empty()) return {};
    return {{found->column, found->is_of_length, kind, std::move(values)}};
  }

  [[nodiscard]] std::vector<ColumnLimit> bound(Tokens of, LimitKind kind, Tokens value) const {
    const std::optional<SqlConstant> found = constant(value);
    return found ? limit(of, kind, {*found}) : std::vector<ColumnLimit>();
  }

  /// `= ANY (ARRAY[...])` is how PostgreSQL writes IN.
  [[nodiscard]] std::vector<ColumnLimit> equation(Tokens left, Tokens right) const {
    if (!right.empty() && right[0].is("=")) right = right.subspan(1);
    if (right.empty() || !right[0].is("ANY"))
      return constant(right) ? bound(left, LimitKind::one_of, right)
                             : bound(right, LimitKind::one_of, left);
    const Tokens array = without_casts(right.subspan(1), keeps_constant);
    if (array.size() < 3 || !array[0].is("ARRAY") || !array.back().is("]")) return {};
    return limit(left, LimitKind::one_of, constants(inside(array.subspan(1))));
  }

  [[nodiscard]] std::vector<ColumnLimit> comparison(Tokens tokens) const {
    const std::size_t at = find_outermost(tokens, {"BETWEEN", "IN", "<", ">", "="});
    if (at + 1 >= tokens.size()) return {};
    const Tokens left = tokens.first(at);
    Tokens right = tokens.subspan(at + 1);
    if (tokens[at].is("=")) return equation(left, right);
    if (tokens[at].is("IN"))
      return limit(left, LimitKind::one_of,
                   is_in_brackets(right) ? constants(inside(right)) : std::vector<SqlConstant>());
    if (tokens[at].is("BETWEEN")) {
      const std::vector<Tokens> ends = split_at(right, "AND");
      if (ends.size() != 2 || !constant(ends[0]) || !constant(ends[1])) return {};
      std::vector<ColumnLimit> limits = bound(left, LimitKind::min_inclusive, ends[0]);
      std::ranges::move(bound(left, LimitKind::max_inclusive, ends[1]), std::back_inserter(limits));
      return limits;
    }
    const bool is_inclusive = right[0].is("=");
    if (is_inclusive) right = right.subspan(1);
    const bool is_reversed = !constant(right);
    const LimitKind min = is_inclusive ? LimitKind::min_inclusive : LimitKind::min_exclusive;
    const LimitKind max = is_inclusive ? LimitKind::max_inclusive : LimitKind::max_exclusive;
    const LimitKind kind = tokens[at].is("<") != is_reversed ? max : min;
    return is_reversed ? bound(right, kind, left) : bound(left, kind, right);
  }

  /// `c IS NULL OR ...` limits `c` as the rest does, and `c = 1 OR c = 2` is a list.
  [[nodiscard]] std::vector<ColumnLimit> alternatives(const std::vector<Tokens>& choices,
                                                      std::size_t depth) const {
    std::vector<std::string> columns;
    std::vector<std::vector<ColumnLimit>> others;
    for (Tokens choice : choices) {
      choice = without_brackets(choice);
      const bool tests_null =
          choice.size() > 2 && choice.back().is("NULL") && choice[choice.size() - 2].is("IS");
      if (const auto tested =
              tests_null ? subject(choice.first(choice.size() - 2)) : std::nullopt) {
        columns.push_back(tested->column);
      } else {
        others.push_back(condition(choice, depth));
      }
    }
    if (others.empty()) return {};
    std::vector<ColumnLimit> limits = others.front();
    for (const std::vector<ColumnLimit>& other : std::span(others).subspan(1)) {
      const auto is_list = [](const std::vector<ColumnLimit>& one) {
        return one.size() == 1 && one[0].kind == LimitKind::one_of && !one[0].is_of_length;
      };
      if (!is_list(limits) || !is_list(other)) return {};
      columns.push_back(other[0].column);
      std::ranges::copy(other[0].values, std::back_inserter(limits[0].values));
    }
    std::erase_if(limits, [&](const ColumnLimit& one) {
      return std::ranges::any_of(columns,
                                 [&](const std::string& name) { return name != one.column; });
    });
    return limits;
  }

  SqlQuoting quoting_;
};

}  // namespace

std::vector<ColumnLimit> parse_check(std::string_view condition, SqlQuoting quoting) {
  return CheckParser(quoting).condition(sql_tokens(condition, quoting));
}

std::optional<SqlConstant> parse_constant(std::string_view sql, SqlQuoting quoting) {
  return CheckParser(quoting).constant(sql_tokens(sql, quoting));
}

std::vector<SqlConstant> parse_type_arguments(std::string_view type, SqlQuoting quoting) {
  const std::vector<SqlToken> all = sql_tokens(type, quoting);
  const Tokens rest = Tokens(all).subspan(std::min(find_outermost(all, {"("}) + 1, all.size()));
  return CheckParser(quoting).constants(rest.first(find_outermost(rest, {")"})));
}

}  // namespace rifd2rme
