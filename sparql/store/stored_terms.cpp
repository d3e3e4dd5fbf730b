#include "sparql/store/stored_terms.hpp"

#include "kb/number.hpp"
#include "kb/rdf/statement_text.hpp"
#include "kb/rdf/term_syntax.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme {
namespace {

/// Texts with one of which each spelling of the literal's value starts, as N-Triples writes it.
std::vector<std::string> starts_of_spellings(const Value& literal) {
  if (literal.type() == Datatype::lang_string)
    return {write_term(Value::string(literal.text()), {}) + '@'};
  if (literal.type() == Datatype::boolean)
    return {R"("true"^^)", R"("false"^^)", R"("0"^^)", R"("1"^^)"};
  if (literal.type() == Datatype::date &&
      literal.text().size() == std::string_view("2000-01-01").size())
    return {'"' + literal.text()};
  if (!is_decimal_type(literal.type())) return {"\""};
  const Numeral numeral = parse_numeral(literal.text()).value();
  const std::string sign = numeral.negative ? "\"-" : "\"";
  if (numeral.whole.empty()) return {"\"0", "\".", "\"+", "\"-0", "\"-."};
  const std::string digits = sign + std::string(numeral.whole);
  return {digits + '"', digits + '.', sign + '0', "\"+"};
}

}  // namespace

StoredTerms::StoredTerms(const SqliteConnection& file)
    : file_(&file),
      find_number_(file, "SELECT id FROM term WHERE text = ?"),
      find_text_(file, "SELECT text FROM term WHERE id = ?"),
      find_by_start_(file,
                     "SELECT id, text FROM term WHERE text >= ?1 AND text < ?1 || char(1114111) "
                     "AND substr(text, -length(?2), length(?2)) = ?2") {}

std::vector<std::int64_t> StoredTerms::numbers_of(const Value& term, bool by_value) {
  std::vector<std::int64_t> numbers;
  if (!by_value || sparql::has_one_spelling(term)) {
    if (find_number_.with(write_term(term, {})).step()) numbers.push_back(find_number_.integer(0));
    return numbers;
  }
  const std::string end = term.type() == Datatype::lang_string ? "" : term_closing(term, {});
  for (const std::string& start : starts_of_spellings(term)) {
    for (find_by_start_.with_all({start, end}); find_by_start_.step();) {
      if (sparql::matches_by_value(parse_term(find_by_start_.bytes(1)), term))
        numbers.push_back(find_by_start_.integer(0));
    }
  }
  return numbers;
}

void StoredTerms::read(std::int64_t number, Value& term) {
  constexpr std::size_t few = 64;
  constexpr std::size_t many = 16'384;
  constexpr std::size_t max_kept_size = 200;
  ++reads_;
  if (reads_ == 1 || reads_ == few) recent_.resize(reads_ == few ? many : few);
  auto& [known, value] = recent_[static_cast<std::uint64_t>(number) % recent_.size()];
  if (known == number) {
    term = value;
    return;
  }
  if (!find_text_.with_all({number}).step())
    throw Error(file_->name() + " is damaged: a term is missing");
  term = parse_term(find_text_.bytes(0));
  if (term.text().size() <= max_kept_size) std::tie(known, value) = std::tie(number, term);
}

}  // namespace rifd2rme
