// SPARQL's functions on strings, which may have a language tag (sections 17.4.3 and 17.4.6).

#include <algorithm>
#include <array>

#include "algebra/functions/text_functions.hpp"
#include "kb/namespaces.hpp"
#include "kb/support/diagnostics.hpp"
#include "kb/support/text.hpp"
#include "sparql/functions/functions.hpp"
#include "sparql/functions/operators.hpp"

namespace rifd2rme::sparql {
namespace {

/// As in XPath, a type that is derived from xsd:string will do.
bool is_simple(const Value& value) { return value.is_string(); }
bool is_text(const Value& value) {
  return is_simple(value) || value.type() == Datatype::lang_string;
}

/// Section 17.4.3.1.2.
bool are_compatible(const Value& a, const Value& b) {
  return is_text(a) && (is_simple(b) || (is_text(b) && a.language() == b.language()));
}

Value tagged_as(const Value& model, std::string text) {
  return is_simple(model) ? Value::string(std::move(text))
                          : Value::tagged(std::move(text), model.language());
}

std::string as_pattern(std::string_view text) {
  std::string pattern;
  for (const char c : text) {
    if (std::string_view(R"(\|.?*+(){}-[]^$)").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

/// RIF's built-in on the first argument without its tag. A malformed pattern gives no value.
Result on_bare_text(const Builtin& builtin, Arguments given) try {
  if (!is_text(given[0])) return std::nullopt;
  const Value text = Value::string(given[0].text());
  std::vector<const Value*> arguments{&text};
  for (std::size_t i = 1; i < given.size(); ++i) arguments.push_back(&given[i]);
  if (builtin.role != Builtin::Role::predicate) return call_rif(builtin, arguments);
  if (!std::ranges::all_of(arguments, [](const Value* value) { return is_simple(*value); }))
    return std::nullopt;
  // The flag q, which came with XPath 3, takes the pattern as plain text.
  if (given.size() == 3 && given[2].text().find('q') != std::string::npos) {
    return call_rif(builtin, text, Value::string(as_pattern(given[1].text())),
                    Value::string(given[2].text().find('i') == std::string::npos ? "" : "i"));
  }
  return call_rif(builtin, arguments);
} catch (const Error& error) {
  if (std::string_view(error.what()).ends_with("backtracks too much")) throw;
  return std::nullopt;
}

void add_borrowed(Library& library) {
  const auto borrow = [&](std::string name, const std::string& iri, bool keeps_tag) {
    const Builtin& builtin = rif_builtin(iri);
    library.function(std::move(name), builtin.min_arguments, builtin.max_arguments,
                     [&builtin, keeps_tag](Arguments given) {
                       Result result = on_bare_text(builtin, given);
                       return result && keeps_tag ? tagged_as(given[0], result->text()) : result;
                     });
  };
  borrow("STRLEN", ns::func("string-length"), false);
  borrow("ENCODE_FOR_URI", ns::func("encode-for-uri"), false);
  borrow("REGEX", ns::pred("matches"), false);
  borrow("SUBSTR", ns::func("substring"), true);
  borrow("UCASE", ns::func("upper-case"), true);
  borrow("LCASE", ns::func("lower-case"), true);
  borrow("REPLACE", ns::func("replace"), true);
}

void add_searches(Library& library) {
  using Text = const std::string&;
  const auto add = [&](std::string name, Value (*search)(const Value&, Text)) {
    library.function(std::move(name), 2, 2, [search](Arguments given) {
      return are_compatible(given[0], given[1]) ? search(given[0], given[1].text()) : Result();
    });
  };
  add("STRSTARTS",
      [](const Value& in, Text part) { return Value::boolean(in.text().starts_with(part)); });
  add("STRENDS",
      [](const Value& in, Text part) { return Value::boolean(in.text().ends_with(part)); });
  add("CONTAINS", [](const Value& in, Text part) {
    return Value::boolean(in.text().find(part) != std::string::npos);
  });
  add("STRBEFORE", [](const Value& in, Text part) {
    const std::size_t at = in.text().find(part);
    return at == std::string::npos ? Value() : tagged_as(in, in.text().substr(0, at));
  });
  add("STRAFTER", [](const Value& in, Text part) {
    const std::size_t at = in.text().find(part);
    return at == std::string::npos ? Value() : tagged_as(in, in.text().substr(at + part.size()));
  });
}

Result concatenation(Arguments given) {
  std::string text;
  bool shares_a_tag = given.size() != 0;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (!is_text(given[i])) return std::nullopt;
    text += given[i].text();
    shares_a_tag = shares_a_tag && given[i].language() == given[0].language();
  }
  return shares_a_tag ? tagged_as(given[0], std::move(text)) : Value::string(std::move(text));
}

/// Basic filtering (RFC 4647, section 3.3.1).
Result language_matches(Arguments given) {
  if (!is_simple(given[0]) || !is_simple(given[1])) return std::nullopt;
  if (given[1].text() == "*") return Value::boolean(!given[0].text().empty());
  return Value::boolean(
      ascii_lower(given[0].text() + '-').starts_with(ascii_lower(given[1].text() + '-')));
}

Result hash_of_text(const Value& text, const char* algorithm) {
  const std::optional<std::string> digits =
      is_simple(text) ? digest_of(algorithm, text.text()) : std::nullopt;
  return digits ? Result(Value::string(*digits)) : std::nullopt;
}

}  // namespace

void add_string_functions(Library& library) {
  add_borrowed(library);
  add_searches(library);
  library.function("CONCAT", 0, Builtin::any_number, concatenation);
  library.function("LANGMATCHES", 2, 2, language_matches);
  for (const char* name : {"MD5", "SHA1", "SHA256", "SHA384", "SHA512"})
    library.function(name, 1, 1, [name](Arguments given) { return hash_of_text(given[0], name); });
}

}  // namespace rifd2rme::sparql
