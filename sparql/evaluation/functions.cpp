#include "sparql/evaluation/functions.hpp"

#include <fmt/core.h>

#include <cmath>
#include <random>

#include "engine/builtins/casts.hpp"
#include "engine/builtins/exact.hpp"
#include "kb/iri.hpp"
#include "kb/namespaces.hpp"
#include "kb/number.hpp"
#include "kb/temporal.hpp"
#include "sparql/evaluation/operators.hpp"

namespace rifd2rme::sparql {
namespace {

Result from_truth(Truth truth) { return truth ? Result(Value::boolean(*truth)) : std::nullopt; }
Truth negated(Truth truth) { return truth ? Truth(!*truth) : std::nullopt; }

void add_comparisons(Library& library) {
  library.function("!", 1, 1,
                   [](Arguments given) { return from_truth(negated(truth_of(given[0]))); });
  library.function("=", 2, 2,
                   [](Arguments given) { return from_truth(are_equal(given[0], given[1])); });
  library.function("!=", 2, 2, [](Arguments given) {
    return from_truth(negated(are_equal(given[0], given[1])));
  });
  for (const std::string_view sign : {"<", "<=", ">", ">="}) {
    library.function(std::string(sign), 2, 2, [sign](Arguments given) -> Result {
      const std::optional<int> order = compare(given[0], given[1]);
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
    library.function(sign, 1, 2, [&operation, &multiply, factor](Arguments given) {
      return given.size() == 1 ? call_rif(multiply, factor, given[0])
                               : call_rif(operation, given[0], given[1]);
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

/// They take dates and times too, where those have the part.
void add_date_functions(Library& library) {
  for (const auto& [name, part] : {std::pair{"YEAR", "year"},
                                   {"MONTH", "month"},
                                   {"DAY", "day"},
                                   {"HOURS", "hours"},
                                   {"MINUTES", "minutes"},
                                   {"SECONDS", "seconds"},
                                   {"TIMEZONE", "timezone"}}) {
    library.function(name, 1, 1, [start = ns::func(part) + "-from-"](Arguments given) -> Result {
      const Datatype type = given[0].type();
      const Builtin* function = Library::standard().find(
          start +
          (type == Datatype::date ? "date" : (type == Datatype::time ? "time" : "dateTime")));
      return function == nullptr ? std::nullopt : call_rif(*function, given[0]);
    });
  }
  library.function("TZ", 1, 1, [](Arguments given) -> Result {
    const std::string& text = given[0].text();
    const std::optional<Moment> moment =
        is_moment_type(given[0].type()) ? parse_moment(text, given[0].type()) : std::nullopt;
    if (!moment) return std::nullopt;
    return Value::string(moment->zone ? text.substr(text.find_last_of("Z+-")) : "");
  });
}

}  // namespace

const Library& functions() {
  static const Library all = [] {
    Library library;
    add_comparisons(library);
    add_arithmetic(library);
    add_term_functions(library);
    add_string_functions(library);
    add_date_functions(library);
    for (const DatatypeInfo& info : known_datatypes()) {
      if (info.type >= Datatype::xml_literal) continue;
      const Builtin& cast = rif_builtin(datatype_iri(info.type));
      library.function(cast.iri, 1, 1, [&cast](Arguments given) {
        return given[0].type() == Datatype::lang_string ? Result() : call_rif(cast, given[0]);
      });
    }
    return library;
  }();
  return all;
}

}  // namespace rifd2rme::sparql
