// Sessions share nothing.
#include "api/session.hpp"

#include <doctest/doctest.h>

#include <future>

#include "tests/support/workspace.hpp"

namespace rifd2rme::test {

TEST_CASE("cancelling one session leaves another running") {
  const Workspace workspace;
  workspace.write("long.sql",
                  "CREATE TABLE t (id INTEGER PRIMARY KEY); WITH RECURSIVE s (i) AS (SELECT 1 "
                  "UNION ALL SELECT i + 1 FROM s WHERE i < 30000) INSERT INTO t SELECT i FROM s;");
  std::promise<void> has_begun;
  std::promise<void> is_cancelled;
  const auto write = [&](Cancellation& cancellation, const Sink& sink) {
    Diagnostics diagnostics;
    return Session({"direct"},
                   {.source = workspace.path() / "long.sql", .cancellation = &cancellation},
                   diagnostics)
        .write({}, sink);
  };

  // The second session waits in the middle of its rows until the first has been cancelled.
  Cancellation never;
  std::once_flag first_block;
  std::future<std::uint64_t> other = std::async(std::launch::async, [&] {
    return write(never, [&](std::string_view) {
      std::call_once(first_block, [&] {
        has_begun.set_value();
        is_cancelled.get_future().wait();
      });
    });
  });
  has_begun.get_future().wait();
  Cancellation cancellation;
  CHECK_THROWS_AS(write(cancellation, [&](std::string_view) { cancellation.cancel(); }), Cancelled);
  is_cancelled.set_value();
  CHECK(other.get() == 60'000);
}

}  // namespace rifd2rme::test
