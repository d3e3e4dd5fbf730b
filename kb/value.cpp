#include "kb/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <utility>

#include "kb/support/diagnostics.hpp"

namespace rifd2rme {

struct Value::Items {
  std::vector<Value> values;
  std::size_t hash = 0;
  std::size_t weight = 0;
  std::size_t depth = 1;
};

Value::Value(Kind kind, Datatype type, std::string text, std::string qualifier)
    : kind_(kind), type_(type), text_(std::move(text)), qualifier_(std::move(qualifier)) {}

Value Value::iri(std::string iri) { return {Kind::iri, Datatype::other, std::move(iri)}; }

Value Value::local(std::string name, std::string scope) {
  return {Kind::local, Datatype::other, std::move(name), std::move(scope)};
}

Value Value::string(std::string text) { return literal(std::move(text), Datatype::string); }

Value Value::tagged(std::string text, std::string language) {
  return {Kind::literal, Datatype::lang_string, std::move(text), std::move(language)};
}

Value Value::literal(std::string lexical, Datatype type) {
  return {Kind::literal, type, std::move(lexical)};
}

Value Value::literal(std::string lexical, std::string_view datatype) {
  const Datatype type = datatype_from_iri(datatype);
  return {Kind::literal, type, std::move(lexical),
          std::string(type == Datatype::other ? datatype : "")};
}

Value Value::integer(std::int64_t number) {
  return literal(std::to_string(number), Datatype::integer);
}

Value Value::boolean(bool truth) { return literal(truth ? "true" : "false", Datatype::boolean); }

Value Value::list(std::vector<Value> items) { return compound(Kind::list, "", std::move(items)); }

Value Value::list_of_strings(const std::vector<std::string>& items) {
  std::vector<Value> values;
  values.reserve(items.size());
  for (const std::string& item : items) values.push_back(string(item));
  return list(std::move(values));
}

Value Value::deferred(std::string function, std::vector<Value> arguments) {
  return compound(Kind::deferred, std::move(function), std::move(arguments));
}

Value Value::compound(Kind kind, std::string text, std::vector<Value> items) {
  // Values are walked by recursion, so their depth is bounded where they are made.
  constexpr std::size_t deepest = 500;
  auto shared = std::make_shared<Items>();
  for (const Value& item : items) {
    shared->hash = mix_hash(shared->hash, item.hash());
    shared->weight += item.weight() + sizeof(Value);
    if (item.items_) shared->depth = std::max(shared->depth, item.items_->depth + 1);
  }
  if (shared->depth > deepest) {
    throw Error(fmt::format("a term is nested more than {} deep", deepest));
  }
  shared->values = std::move(items);
  Value result(kind, Datatype::other, std::move(text));
  result.items_ = std::move(shared);
  return result;
}

const std::string& Value::datatype() const {
  return type_ == Datatype::other ? qualifier_ : datatype_iri(type_);
}

std::span<const Value> Value::items() const {
  return items_ ? std::span<const Value>(items_->values) : std::span<const Value>();
}

std::optional<std::int64_t> Value::small_integer() const {
  if (!is_integer_type(type_)) return std::nullopt;
  std::int64_t number = 0;
  const char* end = text_.data() + text_.size();
  const auto [stop, fault] = std::from_chars(text_.data() + (text_[0] == '+' ? 1 : 0), end, number);
  if (fault != std::errc() || stop != end) return std::nullopt;
  return number;
}

std::size_t Value::weight() const { return text_.size() + (items_ ? items_->weight : 0); }

std::size_t Value::hash() const {
  const std::hash<std::string> hash_text;
  std::size_t result = mix_hash(
      hash_text(text_), (static_cast<std::size_t>(kind_) << 8U) | static_cast<std::size_t>(type_));
  if (!qualifier_.empty()) result = mix_hash(result, hash_text(qualifier_));
  return items_ ? mix_hash(result, items_->hash) : result;
}

bool Value::operator==(const Value& other) const {
  return kind_ == other.kind_ && type_ == other.type_ && text_ == other.text_ &&
         qualifier_ == other.qualifier_ &&
         (items_ == other.items_ ||
          (items_->hash == other.items_->hash && items_->values == other.items_->values));
}

std::strong_ordering Value::operator<=>(const Value& other) const {
  if (kind_ != other.kind_) return kind_ <=> other.kind_;
  if (const int order = text_.compare(other.text_); order != 0) return order <=> 0;
  if (type_ != other.type_) return type_ <=> other.type_;
  if (const int order = qualifier_.compare(other.qualifier_); order != 0) return order <=> 0;
  if (items_ == other.items_) return std::strong_ordering::equal;
  return std::lexicographical_compare_three_way(items_->values.begin(), items_->values.end(),
                                                other.items_->values.begin(),
                                                other.items_->values.end());
}

Value Value::variable(std::string name) { return deferred("?", {string(std::move(name))}); }

}  // namespace rifd2rme
