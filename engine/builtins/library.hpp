// The external functions, predicates and actions that rules may call. The reasoner calls them on
// constants, and the mapper on the values of each row.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kb/value.hpp"

namespace rifd2rme {

/// The values that a built-in is called with. It does not own them.
class Arguments {
 public:
  explicit Arguments(std::span<const Value* const> values) : values_(values) {}

  const Value& operator[](std::size_t i) const { return *values_[i]; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] std::vector<Value> copy() const;

 private:
  std::span<const Value* const> values_;
};

/// Nothing, where the arguments are outside the function's domain.
using Result = std::optional<Value>;

struct Builtin {
  enum class Role : std::uint8_t { function, predicate, action };
  enum class Timing : std::uint8_t {
    when_known,  ///< Deferred if an argument is.
    with_rows,   ///< Always deferred.
    at_once,     ///< Computes on deferred terms themselves.
  };
  /// How a predicate of two arguments binds the one at `position` from the other.
  struct Solver {
    std::size_t position = 0;
    std::function<std::vector<Value>(const Value& other)> solve;
    std::string deferred_as;  ///< The function that stands for the answer if the other is deferred.
  };
  static constexpr std::size_t any_number = SIZE_MAX;

  std::string iri;
  Role role = Role::function;
  std::size_t min_arguments = 0;  ///< The bounds on the number of arguments.
  std::size_t max_arguments = 0;
  Timing timing = Timing::when_known;
  /// ex:triple in a condition, or a predicate of the user's that depends on it. Its facts are not
  /// the reasoner's, so to match one is a filter, and to conclude one is an action.
  bool is_data_predicate = false;
  bool is_aggregate = false;  ///< It ranges over all solutions of its rule's condition.
  std::function<Result(Arguments)> compute;
  std::function<bool(Arguments)> holds;
  std::vector<Solver> solvers;
  /// A short cut for two small integers: a function's result, or 1 and 0 for a predicate. False
  /// where `compute` has to answer.
  bool (*on_integers)(std::int64_t, std::int64_t, std::int64_t& result) = nullptr;

  /// "func:numeric-add has no value for (1 "a")"
  [[nodiscard]] std::string describe_failure(Arguments arguments) const;
};

class Library {
 public:
  /// RIF-DTB, and act:print.
  static const Library& standard();

  /// Each of these takes the place of an earlier built-in of that name.
  Builtin& function(std::string iri, std::size_t min_arguments, std::size_t max_arguments,
                    std::function<Result(Arguments)> compute);
  Builtin& predicate(std::string iri, std::size_t min_arguments, std::size_t max_arguments,
                     std::function<bool(Arguments)> holds);
  Builtin& action(std::string iri, std::size_t min_arguments, std::size_t max_arguments);

  /// The order of two values as negative, zero or positive, or nothing if they have none.
  using Comparison = std::function<std::optional<int>(const Value&, const Value&)>;
  /// Adds the predicates `pred:FAMILY-RELATION`, such as "less-than", for each relation.
  void comparisons(std::string_view family, const Comparison& compare,
                   std::initializer_list<std::string_view> relations);

  Builtin& at(const std::string& iri) { return all_.at(iri); }
  [[nodiscard]] const Builtin* find(std::string_view iri) const;
  [[nodiscard]] const std::map<std::string, Builtin, std::less<>>& all() const { return all_; }

 private:
  Builtin& add(Builtin builtin);

  std::map<std::string, Builtin, std::less<>> all_;
};

// The sections of RIF-DTB, a file each.
void add_guards_and_casts(Library& library);
void add_numeric_builtins(Library& library);
void add_string_builtins(Library& library);
void add_regex_builtins(Library& library);
void add_plain_literal_builtins(Library& library);
void add_temporal_builtins(Library& library);
void add_list_builtins(Library& library);

}  // namespace rifd2rme
