#include "engine/builtins/casts.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/builtins/exact.hpp"
#include "engine/syntax/xml_tree.hpp"
#include "kb/iri.hpp"
#include "kb/lexical.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/support/text.hpp"
#include "kb/temporal.hpp"

namespace rifd2rme {
namespace {

bool is_binary_type(Datatype type) {
  return type == Datatype::hex_binary || type == Datatype::base64_binary;
}

/// Applies the whiteSpace facet of `target`.
std::string normalize_space(std::string text, Datatype target) {
  if (target == Datatype::string || target == Datatype::xml_literal) return text;
  std::ranges::replace_if(text, is_space, ' ');
  if (target == Datatype::normalized_string) return text;
  const auto repeats =
      std::ranges::unique(text, [](char a, char b) { return a == ' ' && b == ' '; });
  text.erase(repeats.begin(), repeats.end());
  return std::string(trim(text));
}

Result from_text(std::string text, Datatype target) {
  text = normalize_space(std::move(text), target);
  if (!is_well_typed(text, target)) return std::nullopt;
  return Value::literal(canonical_lexical(text, target).value(), target);
}

double floating_value(const Value& value) {
  return value.type() == Datatype::single_precision ? parse_float(value.text()).value()
                                                    : parse_double(value.text()).value();
}

Result from_number(const Value& value, Datatype target) {
  if (is_floating_type(target)) {
    if (!is_floating_type(value.type())) return from_text(value.text(), target);
    std::string text;
    append_floating(text, floating_value(value));
    return from_text(text, target);
  }
  const std::optional<mpq_class> number = exact_number_of(value);
  if (target == Datatype::boolean)
    return Value::boolean(number ? *number != 0 : value.text() != "NaN");
  if (!number || !is_decimal_type(target)) return std::nullopt;
  return from_text(
      exact_numeral(target == Datatype::decimal ? *number : rounded_towards_zero(*number)), target);
}

Result from_moment(const Value& value, Datatype target) {
  const Datatype source = value.type();
  if (source != target &&
      (source == Datatype::time || (source == Datatype::date && target == Datatype::time))) {
    return std::nullopt;
  }
  std::string text;
  append_moment(text, parse_moment(value.text(), source).value(), target);
  return from_text(text, target);
}

Value from_duration(const Value& value, Datatype target) {
  Duration duration = parse_duration(value.text(), value.type()).value();
  if (target == Datatype::day_time_duration) duration.months = 0;
  if (target == Datatype::year_month_duration) duration = {duration.negative, duration.months};
  std::string text;
  append_duration(text, duration, target);
  return from_text(text, target).value();
}

/// Whether the value of the literal lies in the value space of `type`.
bool in_value_space(const Value& value, Datatype type) {
  const Datatype own = value.type();
  const bool related = own == type || (is_string_type(own) && is_string_type(type)) ||
                       (is_decimal_type(own) && is_decimal_type(type)) ||
                       (is_duration_type(own) && is_duration_type(type)) ||
                       (is_moment_type(own) && is_moment_type(type));
  if (!related) return false;
  const Result converted = cast(value, type);
  return converted && same_value(*converted, value);
}

void add_guards(Library& library, std::string_view name,
                const std::function<bool(const Value&)>& inside) {
  library.predicate(ns::pred("is-literal-").append(name), 1, 1,
                    [inside](Arguments given) { return inside(given[0]); });
  library.predicate(ns::pred("is-literal-not-").append(name), 1, 1, [inside](Arguments given) {
    return given[0].is_literal() && !inside(given[0]);
  });
}

Result iri_of(const Value& text) {
  if (!text.is_string() || !is_absolute_iri(text.text())) return std::nullopt;
  return Value::iri(text.text());
}

void add_iri_string(Library& library) {
  library.function(ns::rif("iri"), 1, 1, [](Arguments given) { return iri_of(given[0]); });
  Builtin& iri_string = library.predicate(ns::pred("iri-string"), 2, 2, [](Arguments given) {
    return given[0].is_iri() && given[1].is_string() && given[0].text() == given[1].text();
  });
  iri_string.solvers.push_back({0,
                                [](const Value& text) {
                                  const Result iri = iri_of(text);
                                  return iri ? std::vector{*iri} : std::vector<Value>();
                                },
                                ns::rif("iri")});
  iri_string.solvers.push_back({1,
                                [](const Value& iri) {
                                  return iri.is_iri() ? std::vector{Value::string(iri.text())}
                                                      : std::vector<Value>();
                                },
                                ns::xs("string")});
}

}  // namespace

bool is_well_typed(std::string_view lexical, Datatype type) {
  return type == Datatype::xml_literal ? is_xml_content(lexical) : is_valid_lexical(lexical, type);
}

std::optional<std::string> string_value(const Value& value) {
  if (value.is_iri()) return value.text();
  if (!value.is_literal()) return std::nullopt;
  if (is_floating_type(value.type())) {
    const double number = floating_value(value);
    if (number == 0) return std::signbit(number) ? "-0" : "0";
    if (std::abs(number) >= 1e-6 && std::abs(number) < 1e6)
      return exact_numeral(exact_number_of(value).value());
  }
  return canonical_lexical(value.text(), value.type());
}

Result cast(const Value& value, Datatype target) {
  const Datatype source = value.type();
  if (is_string_type(target) || value.is_string() ||
      (value.is_iri() && target == Datatype::any_uri)) {
    std::optional<std::string> text = string_value(value);
    return text ? from_text(std::move(*text), target) : std::nullopt;
  }
  if (is_numeric_type(source)) return from_number(value, target);
  if (source == Datatype::boolean) {
    return from_number(Value::integer(string_value(value) == "true" ? 1 : 0), target);
  }
  if (is_moment_type(source) && is_moment_type(target)) return from_moment(value, target);
  if (is_duration_type(source) && is_duration_type(target)) return from_duration(value, target);
  if (is_binary_type(source) && is_binary_type(target)) {
    return Value::literal(encode_binary(decode_binary(value.text(), source), target), target);
  }
  return source == target ? Result(value) : std::nullopt;
}

void add_guards_and_casts(Library& library) {
  for (const DatatypeInfo& info : known_datatypes()) {
    const Datatype type = info.type;
    if (type == Datatype::lang_string) continue;
    add_guards(library, info.name,
               [type](const Value& value) { return in_value_space(value, type); });
    library.function(datatype_iri(type), 1, 1,
                     [type](Arguments given) { return cast(given[0], type); });
  }
  add_guards(library, "PlainLiteral", [](const Value& value) {
    return value.is_string() || value.type() == Datatype::lang_string;
  });
  library.function(ns::rdf("PlainLiteral"), 1, 1, [](Arguments given) {
    return given[0].type() == Datatype::lang_string ? given[0] : cast(given[0], Datatype::string);
  });
  library.predicate(ns::pred("literal-not-identical"), 2, 2, [](Arguments given) {
    return given[0].is_literal() && given[1].is_literal() && !same_value(given[0], given[1]);
  });
  add_iri_string(library);

  const auto within = [](Datatype type) {
    return [type](const Value& a, const Value& b) -> std::optional<int> {
      if (a.type() != type || b.type() != type) return std::nullopt;
      return string_value(a).value().compare(string_value(b).value());
    };
  };
  library.comparisons("XMLLiteral", within(Datatype::xml_literal), {"equal", "not-equal"});
  library.comparisons("boolean", within(Datatype::boolean), {"equal", "less-than", "greater-than"});
  library.function(ns::func("not"), 1, 1, [](Arguments given) -> Result {
    if (given[0].type() != Datatype::boolean) return std::nullopt;
    return Value::boolean(string_value(given[0]) == "false");
  });
}

}  // namespace rifd2rme
