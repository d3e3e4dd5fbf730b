#include "sparql/functions/functions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "engine/builtins/casts.hpp"
#include "engine/builtins/exact.hpp"
#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/temporal.hpp"
#include "sparql/functions/operators.hpp"
#include "sparql/functions/temporal_functions.hpp"

namespace rifd2rme::sparql {
namespace {

Result from_truth(Truth truth) { return truth ? Result(Value::boolean(*truth)) : std::nullopt; }
Truth negated(Truth truth) { return truth ? Truth(!*truth) : std::nullopt; }

void add_special_forms(Library& library) {
  library.function("||", 0, Builtin::any_number, {});
  library.function("&&", 0, Builtin::any_number, {});
  library.function("IN", 1, Builtin::any_number, {});
  library.function("ONE OF", 1, Builtin::any_number, {});
  library.function("COALESCE", 0, Builtin::any_number, {});
  library.function("IF", 3, 3, {});
  library.function("BOUND", 1, 1, {});
  library.function("BNODE", 0, 1, {});
  library.function("NOW", 0, 0, {});
}

void add_comparisons(Library& library, bool is_strict) {
  library.function("!", 1, 1,
                   [](Arguments given) { return from_truth(negated(truth_of(given[0]))); });
  library.function("=", 2, 2, [=](Arguments given) {
    return from_truth(are_equal(given[0], given[1], is_strict));
  });
  library.function("!=", 2, 2, [=](Arguments given) {
    return from_truth(negated(are_equal(given[0], given[1], is_strict)));
  });
  library.function("SAME VALUE", 2, 2, [](Arguments given) {
    return Value::boolean(matches_by_value(given[0], given[1]));
  });
  for (const std::string_view sign : {"<", "<=", ">", ">="}) {
    library.function(std::string(sign), 2, 2, [=](Arguments given) -> Result {
      const std::optional<int> order = compare(given[0], given[1], is_strict);
      // NaN has no order, which is no error.
      if (!order)
        return from_truth(is_number(given[0]) && is_number(given[1]) ? Truth(false) : Truth());
      return Value::boolean(*order == 0 ? sign.ends_with('=')
                                        : (*order < 0) == sign.starts_with('<'));
    });
  }
}

/// A function of one number that keeps its primitive type.
void add_rounding(Library& library, std::string name, mpq_class (*exact)(const mpq_class&),
                  double (*floating)(double)) {
  library.function(std::move(name), 1, 1, [=](Arguments given) -> Result {
    const Datatype type = given[0].type();
    if (!is_number(given[0])) return std::nullopt;
    if (!is_floating_type(type))
      return Value::literal(exact_numeral(exact(exact_number(given[0].text()))),
                            is_integer_type(type) ? Datatype::integer : Datatype::decimal);
    std::string text;
    append_floating(text, floating(parse_double(given[0].text()).value()));
    return cast(Value::literal(text, Datatype::double_precision), type);
  });
}

std::mt19937_64& random_bits() {
  static thread_local std::mt19937_64 bits = [] {
    std::random_device device;
    std::seed_seq seed{device(), device(), device(), device()};
    return std::mt19937_64(seed);
  }();
  return bits;
}

void add_arithmetic(Library& library) {
  const Builtin& multiply = rif_builtin(ns::func("numeric-multiply"));
  for (const auto& [sign, name] :
       {std::pair{"+", "add"}, {"-", "subtract"}, {"*", "multiply"}, {"/", "divide"}}) {
    const Builtin& operation = rif_builtin(ns::func("numeric-").append(name));
    const Value factor = Value::integer(*sign == '-' ? -1 : 1);
    library.function(
        sign, 1, 2, [&operation, &multiply, factor, symbol = *sign](Arguments given) -> Result {
          const Value& first = given.size() == 1 ? factor : given[0];
          const Value& second = given[given.size() - 1];
          const Builtin& chosen = given.size() == 1 ? multiply : operation;
          if (!is_numeric_type(first.type()) || !is_numeric_type(second.type()))
            return temporal_arithmetic(given.size() == 1 ? '*' : symbol, first, second);
          const std::optional<std::int64_t> a = plain_integer(first);
          const std::optional<std::int64_t> b = plain_integer(second);
          if (std::int64_t result = 0;
              a && b && chosen.on_integers != nullptr && chosen.on_integers(*a, *b, result))
            return Value::integer(result);
          return call_rif(chosen, first, second);
        });
  }
  add_rounding(
      library, "ABS", [](const mpq_class& x) -> mpq_class { return abs(x); },
      [](double x) { return std::abs(x); });
  add_rounding(
      library, "FLOOR", [](const mpq_class& x) -> mpq_class { return rounded_down(x); },
      [](double x) { return std::floor(x); });
  add_rounding(
      library, "CEIL", [](const mpq_class& x) -> mpq_class { return -mpq_class(rounded_down(-x)); },
      [](double x) { return std::ceil(x); });
  add_rounding(
      library, "ROUND", [](const mpq_class& x) -> mpq_class { return rounded(x); },
      [](double x) { return x - std::floor(x) < 0.5 ? std::floor(x) : std::ceil(x); });
  library.function("RAND", 0, 0, [](Arguments) {
    std::string text;
    append_floating(text, std::uniform_real_distribution<double>()(random_bits()));
    return Value::literal(text, Datatype::double_precision);
  });
}

std::string random_uuid() {
  const std::uint64_t high = (random_bits()() & ~0xF000ULL) | 0x4000U;
  const std::uint64_t low = (random_bits()() >> 2U) | (1ULL << 63U);
  std::string text = fmt::format("{:016x}{:016x}", high, low);
  for (const std::size_t place : {20U, 16U, 12U, 8U}) text.insert(place, "-");
  return text;
}

Result make_iri(Arguments given) {
  if (given[0].is_iri()) return given[0];
  if (given[0].type() != Datatype::string) return std::nullopt;
  const std::string& text = given[0].text();
  std::string iri = has_scheme(text) ? text : resolve_iri(text, given[1].text());
  return is_absolute_iri(iri) ? Result(Value::iri(std::move(iri))) : std::nullopt;
}

void add_term_functions(Library& library) {
  const auto test = [&](std::string name, bool (*holds)(const Value&)) {
    library.function(std::move(name), 1, 1,
                     [holds](Arguments given) { return Value::boolean(holds(given[0])); });
  };
  for (const char* name : {"IRI", "URI"}) {
    test(std::string("IS") + name, [](const Value& value) { return value.is_iri(); });
    library.function(name, 1, 1, make_iri);
  }
  test("ISBLANK", [](const Value& value) { return value.is_local(); });
  test("ISLITERAL", [](const Value& value) { return value.is_literal(); });
  test("ISNUMERIC", is_number);
  library.function("SAMETERM", 2, 2,
                   [](Arguments given) { return Value::boolean(given[0] == given[1]); });
  library.function("STR", 1, 1, [](Arguments given) {
    return given[0].is_local() ? Result() : Value::string(given[0].text());
  });
  library.function("LANG", 1, 1, [](Arguments given) -> Result {
    if (!given[0].is_literal()) return std::nullopt;
    return Value::string(given[0].type() == Datatype::lang_string ? given[0].language() : "");
  });
  library.function("DATATYPE", 1, 1, [](Arguments given) {
    return given[0].is_literal() ? Value::iri(given[0].datatype()) : Result();
  });
  library.function("STRDT", 2, 2, [](Arguments given) -> Result {
    if (given[0].type() != Datatype::string || !given[1].is_iri() ||
        ns::rdf.has("langString", given[1].text()))
      return std::nullopt;
    return Value::literal(given[0].text(), given[1].text());
  });
  library.function("STRLANG", 2, 2, [](Arguments given) -> Result {
    if (given[0].type() != Datatype::string || given[1].type() != Datatype::string ||
        !is_language_tag(given[1].text()))
      return std::nullopt;
    return Value::tagged(given[0].text(), given[1].text());
  });
  library.function("UUID", 0, 0, [](Arguments) { return Value::iri("urn:uuid:" + random_uuid()); });
  library.function("STRUUID", 0, 0, [](Arguments) { return Value::string(random_uuid()); });
}

void add_casts(Library& library) {
  for (const DatatypeInfo& info : known_datatypes()) {
    if (info.type >= Datatype::xml_literal) continue;
    const Builtin& cast = rif_builtin(datatype_iri(info.type));
    library.function(cast.iri, 1, 1, [&cast](Arguments given) {
      return given[0].type() == Datatype::lang_string ? Result() : call_rif(cast, given[0]);
    });
  }
}

Library make_library(bool is_strict) {
  Library library;
  add_special_forms(library);
  add_comparisons(library, is_strict);
  add_arithmetic(library);
  add_term_functions(library);
  add_string_functions(library);
  add_temporal_functions(library);
  add_casts(library);
  return library;
}

}  // namespace

const Library& functions(bool is_strict) {
  static const Library usual = make_library(false);
  if (!is_strict) return usual;
  static const Library strict = make_library(true);
  return strict;
}

bool is_deterministic(const Expression& expression) {
  constexpr std::array random{"RAND", "UUID", "STRUUID", "BNODE"};
  return std::ranges::none_of(random,
                              [&](const char* name) { return expression.is_call_of(name); }) &&
         std::ranges::all_of(expression.arguments, is_deterministic);
}

}  // namespace rifd2rme::sparql
