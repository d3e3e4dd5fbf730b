// A join that only asks whether a foreign key has its row becomes a test of a range, if the keys
// there have no gaps. No database is trusted to have enforced the constraint.
//
//     item t0, product t1 where t0.product_id = t1.id      item t0 where t0.product_id in 1..20000
#pragma once

#include "sparql/planning/plan.hpp"

namespace rifd2rme::sparql {

/// To count the keys pays only if all of the branch's rows are read.
void test_keys_by_range(Branch& branch, Planning& planning);

}  // namespace rifd2rme::sparql
