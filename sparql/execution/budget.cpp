#include "sparql/execution/budget.hpp"

#include <fmt/core.h>

#include "kb/support/cancellation.hpp"

namespace rifd2rme::sparql {

void Budget::check_time() {
  steps_ = 0;
  stop_if_cancelled();
  if (Clock::now() >= deadline_)
    throw LimitReached(
        fmt::format("the query takes longer than the limit of {:g} s", limits_.time.count()),
        "narrow the query, or raise --timeout");
}

void Claim::add(std::size_t bytes) {
  if (bytes > budget_->free_memory())
    throw LimitReached(fmt::format("the query needs more memory than the limit of {} MB",
                                   budget_->limits_.memory >> 20U),
                       "narrow the query, or raise --query-memory");
  bytes_ += bytes;
  budget_->used_ += bytes;
}

}  // namespace rifd2rme::sparql
