// Errors and warnings, with their place in a file and a hint at the fix.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <unordered_set>
#include <utility>
#include <vector>

#include "kb/support/source.hpp"

namespace rifd2rme {

struct Diagnostic {
  enum class Severity : std::uint8_t { error, warning };
  Severity severity = Severity::error;
  Position position;
  std::string message;
  std::string hint;

  /// `FILE:LINE:COLUMN: error: MESSAGE`, the source line with a caret, and the hint.
  [[nodiscard]] std::string render() const;
};

/// A fault in the input, the database or the output, which ends the work at hand.
class Error : public std::exception {
 public:
  explicit Error(std::string message, std::string hint = "");
  Error(Position position, std::string message, std::string hint = "");

  [[nodiscard]] const char* what() const noexcept override { return diagnostic_.message.c_str(); }
  [[nodiscard]] const Diagnostic& diagnostic() const { return diagnostic_; }
  /// This error, placed at `position` unless it has a place of its own.
  [[nodiscard]] Error at(const Position& position) const;

 private:
  Diagnostic diagnostic_;
};

/// The caller has asked for something that cannot be done, whatever the input holds.
struct UsageError : Error {
  using Error::Error;
};

/// "WHAT: No space left on device"
Error system_failure(std::string_view what, int error_number);

/// Thrown to end a command whose errors are already in its `Diagnostics`.
struct ErrorsReported : std::exception {};

/// Collects what a stage finds, so that one pass reports it all. Repeats are dropped.
class Diagnostics {
 public:
  void add(Diagnostic diagnostic);
  void error(Position position, std::string message, std::string hint = "");
  void warn(Position position, std::string message, std::string hint = "");

  /// Does the work, and adds the error that ends it, if one does. Tells whether none did.
  template <typename Work>
  bool collect(const Work& work) {
    try {
      work();
      return true;
    } catch (const Error& error) {
      add(error.diagnostic());
      return false;
    } catch (const ErrorsReported&) {
      return false;
    }
  }

  [[nodiscard]] const std::vector<Diagnostic>& all() const { return all_; }
  /// Counts repeats too, so a caller can tell whether a step failed by comparing counts.
  [[nodiscard]] std::size_t errors() const { return errors_; }
  void stop_on_errors() const;
  /// For a loop that goes on past errors.
  void stop_on_too_many_errors();
  /// Gives all that has come since the last call. Repeats of it are still dropped.
  std::vector<Diagnostic> take() { return std::exchange(all_, {}); }

 private:
  std::vector<Diagnostic> all_;
  std::unordered_set<std::string> seen_;
  std::size_t errors_ = 0;
  std::size_t distinct_errors_ = 0;
};

/// "did you mean NEAREST?" if a candidate is a likely respelling of `name`, else nothing.
std::string suggest(std::string_view name, const std::vector<std::string>& candidates);

/// Throws a usage error unless `word` is among `choices`, which are written `a|b`.
void require_choice(std::string_view what, const std::string& word, std::string_view choices);

}  // namespace rifd2rme
