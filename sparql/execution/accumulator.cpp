#include "sparql/execution/accumulator.hpp"

#include <fmt/core.h>

#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "sparql/execution/packed_solutions.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/functions/sort_keys.hpp"

namespace rifd2rme::sparql {
namespace {

Result operate(const char* name, const Value& a, const Value& b) {
  return call_rif(rif_builtin(ns::func("numeric-") + name), a, b);
}

/// False if it overflows.
bool shift_left(std::int64_t& digits, std::size_t places) {
  for (; places > 0; --places) {
    if (__builtin_mul_overflow(digits, 10, &digits)) return false;
  }
  return true;
}

}  // namespace

bool Sum::add_digits(const Value& term, std::int64_t times) {
  constexpr std::size_t max_digits = 18;
  std::optional<std::int64_t> digits = plain_integer(term);
  std::size_t scale = 0;
  if (!digits) {
    const std::optional<Numeral> numeral =
        term.type() == Datatype::decimal ? parse_numeral(term.text()) : std::nullopt;
    if (!numeral || numeral->whole.size() + numeral->fraction.size() > max_digits) return false;
    digits = 0;
    for (const std::string_view part : {numeral->whole, numeral->fraction}) {
      for (const char digit : part)
        digits = (*digits * 10) + (numeral->negative ? '0' - digit : digit - '0');
    }
    scale = numeral->fraction.size();
  }
  std::int64_t total = digits_;
  const std::size_t common_scale = std::max<std::size_t>(scale, scale_);
  if (!shift_left(total, common_scale - scale_) || !shift_left(*digits, common_scale - scale) ||
      __builtin_mul_overflow(*digits, times, &*digits) ||
      __builtin_add_overflow(total, *digits, &total))
    return false;
  digits_ = total;
  scale_ = static_cast<std::uint8_t>(common_scale);
  is_decimal_ = is_decimal_ || term.type() == Datatype::decimal;
  return true;
}

bool Sum::add(const Value& term, std::int64_t times) {
  if (add_digits(term, times)) return true;
  if (!is_number(term)) return false;
  if (term.type() == Datatype::double_precision) {
    doubles_ =
        doubles_.value_or(0) + (parse_double(term.text()).value() * static_cast<double>(times));
    return true;
  }
  Result sum = operate("multiply", term, Value::integer(times));
  if (sum && rest_) sum = operate("add", *rest_, *sum);
  if (sum) rest_ = std::make_unique<Value>(std::move(*sum));
  return sum.has_value();
}

Value Sum::total() const {
  Value sum = Value::integer(digits_);
  if (is_decimal_)
    sum = operate("multiply", sum,
                  Value::literal(scale_ == 0 ? "1.0" : fmt::format("0.{:0{}}", 1, scale_),
                                 Datatype::decimal))
              .value();
  if (rest_) sum = operate("add", sum, *rest_).value();
  if (!doubles_) return sum;
  std::string text;
  append_floating(text, *doubles_);
  return operate("add", sum, Value::literal(std::move(text), Datatype::double_precision)).value();
}

void Accumulator::add(const SetFunction& function, const Value* term, std::int64_t times,
                      Claim& claim) {
  using enum SetFunction::Kind;
  if (term == nullptr) has_failed_ = has_failed_ || (function.is_spoilt_by_errors && times != 0);
  if (term == nullptr || times == 0) return;
  const std::size_t capacity = text_.capacity();
  if (function.kind == sum || function.kind == average) {
    has_failed_ = !sum_.add(*term, times) || has_failed_;
  } else if (function.kind == concatenation) {
    has_failed_ = has_failed_ || term->is_local();
    for (std::int64_t i = 0; i < times; ++i) {
      claim.add(2 * (function.separator.size() + term->text().size()));
      text_.append(count_ + i == 0 ? "" : function.separator).append(term->text());
    }
  } else if (function.kind != count && (count_ == 0 || function.kind != sample)) {
    static thread_local std::string key;
    key.clear();
    append_sort_key(key, term, function.kind == max);
    if (count_ == 0 || key < std::string_view(text_).substr(0, key_size_)) {
      key_size_ = static_cast<std::uint32_t>(key.size());
      pack_term(text_ = key, term);
      claim.add(text_.capacity() - capacity);
    }
  }
  count_ += times;
}

void Accumulator::add_total(const Value& total, std::int64_t count) {
  has_failed_ = !sum_.add(total, 1) || has_failed_;
  count_ += count;
}

Result Accumulator::result(const SetFunction& function) const {
  using enum SetFunction::Kind;
  if (function.kind == count) return Value::integer(count_);
  if (function.kind == min || function.kind == max || function.kind == sample) {
    Result chosen;
    std::string_view bytes = std::string_view(text_).substr(key_size_);
    if (count_ != 0) unpack_term(bytes, chosen);
    return chosen;
  }
  if (has_failed_) return std::nullopt;
  if (function.kind == concatenation) return Value::string(text_);
  return function.kind == sum || count_ == 0
             ? sum_.total()
             : operate("divide", sum_.total(), Value::integer(count_));
}

}  // namespace rifd2rme::sparql
