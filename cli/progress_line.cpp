#include "cli/progress_line.hpp"

#include <fmt/core.h>

#include "cli/options.hpp"
#include "kb/support/text.hpp"

namespace rifd2rme {
namespace {

/// Goes back to the start of the line, and erases it.
constexpr std::string_view wipe = "\r\x1B[K";

/// `512 `, `1.2 M`: a unit may follow.
std::string scaled(double number) {
  if (number < 1000) return fmt::format("{:.0f} ", number);
  std::string_view prefixes = "kMGTPE";
  number /= 1000;
  for (; number >= 999.95 && prefixes.size() > 1; prefixes.remove_prefix(1)) number /= 1000;
  return fmt::format("{:.1f} {}", number, prefixes.front());
}

std::string clock_time(double seconds) {
  const auto whole = static_cast<std::uint64_t>(seconds) + 1;
  return whole < 3600 ? fmt::format("{}:{:02}", whole / 60, whole % 60)
                      : fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace

std::string describe_progress(const Progress& progress, double seconds) {
  const auto statements = static_cast<double>(progress.statements);
  const auto rows = static_cast<double>(progress.rows);
  const auto expected = static_cast<double>(progress.expected_rows);
  std::string text =
      fmt::format("{} statements  {}/s", trim(scaled(statements)), scaled(statements / seconds));
  if (progress.is_deduplicating) return text + "  removing duplicates on disk";
  if (rows == 0 || rows > expected) return text;
  return fmt::format("{:.0f}%  {}  {} left", 100 * rows / expected, text,
                     clock_time(seconds * (expected - rows) / rows));
}

ProgressLine::ProgressLine()
    : thread_([this] {
        std::unique_lock lock(mutex_);
        while (
            !stopped_.wait_for(lock, std::chrono::milliseconds(200), [&] { return is_stopped_; }))
          print_to_standard_error(
              fmt::format("{}{}", wipe, describe_progress(progress_, seconds())));
        print_to_standard_error(wipe);
      }) {}

double ProgressLine::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void ProgressLine::stop() {
  if (!thread_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    is_stopped_ = true;
  }
  stopped_.notify_one();
  thread_.join();
}

void ProgressLine::summarise(std::uint64_t bytes) {
  stop();
  print_to_standard_error(fmt::format("{} from {} in {:.2f} s ({}/s), {}B\n",
                                      count_of(progress_.statements, "statement"),
                                      count_of(progress_.rows, "row"), seconds(),
                                      scaled(static_cast<double>(progress_.statements) / seconds()),
                                      scaled(static_cast<double>(bytes))));
}

}  // namespace rifd2rme
