// The planner's last pass. It drops what nothing reads, and reads once what several branches do.
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

void trim(Pattern& planned, const Variables& needed, Planning& planning);

}  // namespace rifd2rme::sparql
