#include "cli/query_options.hpp"

namespace rifd2rme {
sparql::QueryLimits chosen_limits(const Invocation& invocation, sparql::QueryLimits usual) {
  return {invocation.duration(option::timeout).value_or(usual.time),
          invocation.size(option::query_memory).value_or(usual.memory)};
}

}  // namespace rifd2rme
