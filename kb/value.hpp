// A value of the rule language: an RDF term, a list, or a term deferred until rows are read.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kb/datatype.hpp"

namespace rifd2rme {

/// A value keeps its lexical form, as an RDF term does: `==` tells `1` from `1.0`. RIF's equality,
/// which does not, is `same_value` in kb/lexical.hpp.
class Value {
 public:
  enum class Kind : std::uint8_t { literal, iri, local, list, deferred };

  /// The empty string.
  Value() = default;

  static Value iri(std::string iri);
  /// A rif:local constant or a blank node. Names in different scopes differ.
  static Value local(std::string name, std::string scope);
  static Value string(std::string text);
  static Value tagged(std::string text, std::string language);
  static Value literal(std::string lexical, Datatype type);
  static Value literal(std::string lexical, std::string_view datatype);
  static Value integer(std::int64_t number);
  static Value boolean(bool truth);
  static Value list(std::vector<Value> items);
  static Value list_of_strings(const std::vector<std::string>& items);
  /// A call that has no value while the reasoner runs, such as `ex:data("t" "c")`.
  static Value deferred(std::string function, std::vector<Value> arguments);
  /// The deferred term for a variable that the data binds. Its one item is the name, such as `?x`.
  static Value variable(std::string name);

  /// Makes it a term with no text, and gives that to be written. It keeps its storage. `qualifier`
  /// is a language, a scope, or the IRI of a datatype that is `other`.
  std::string& rewrite(Kind kind, Datatype type, std::string_view qualifier = {}) {
    kind_ = kind;
    type_ = type;
    if (!qualifier.empty() || !qualifier_.empty()) qualifier_ = qualifier;
    items_.reset();
    text_.clear();
    return text_;
  }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] bool is_literal() const { return kind_ == Kind::literal; }
  [[nodiscard]] bool is_iri() const { return kind_ == Kind::iri; }
  [[nodiscard]] bool is_local() const { return kind_ == Kind::local; }
  [[nodiscard]] bool is_list() const { return kind_ == Kind::list; }
  [[nodiscard]] bool is_deferred() const { return kind_ == Kind::deferred; }
  [[nodiscard]] bool is_variable() const { return is_call_of("?"); }
  [[nodiscard]] bool is_string() const { return is_string_type(type_); }
  [[nodiscard]] bool is_call_of(std::string_view function) const {
    return is_deferred() && text_ == function;
  }

  /// The IRI, the local name, the lexical form, or the IRI of a deferred function.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// `other` for all that is not a literal.
  [[nodiscard]] Datatype type() const { return type_; }
  [[nodiscard]] const std::string& datatype() const;
  [[nodiscard]] const std::string& language() const { return qualifier_; }
  [[nodiscard]] const std::string& scope() const { return qualifier_; }
  /// The items of a list, or the arguments of a deferred call.
  [[nodiscard]] std::span<const Value> items() const;
  /// The number, if this is a literal of an integer type that fits.
  [[nodiscard]] std::optional<std::int64_t> small_integer() const;

  /// About the bytes that the value takes when written out.
  [[nodiscard]] std::size_t weight() const;
  [[nodiscard]] std::size_t hash() const;
  bool operator==(const Value& other) const;
  /// By kind, then text, then items.
  std::strong_ordering operator<=>(const Value& other) const;

 private:
  struct Items;
  Value(Kind kind, Datatype type, std::string text, std::string qualifier = {});
  static Value compound(Kind kind, std::string text, std::vector<Value> items);

  Kind kind_ = Kind::literal;
  Datatype type_ = Datatype::string;
  std::string text_;
  std::string qualifier_;  ///< A language, the IRI of an unknown datatype, or a scope.
  std::shared_ptr<const Items> items_;
};

struct ValueHash {
  std::size_t operator()(const Value& value) const { return value.hash(); }
};

/// Mixes one more number into a hash.
constexpr std::uint64_t mix_hash(std::uint64_t hash, std::uint64_t more) {
  hash = (hash ^ more) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 32U);
}

}  // namespace rifd2rme
