#include "sparql/execution/producer.hpp"

#include <algorithm>

#include "sparql/variables.hpp"

namespace rifd2rme::sparql {
namespace {

bool each_once(const std::function<bool(const Emit&)>& input, const VariableList& variables,
               Partitions later, std::uint64_t level, Execution& execution, const Emit& emit) {
  Solution solution(execution.width);
  {
    Claim claim(*execution.budget);
    PackedSet seen(claim);
    std::string bytes;
    bool is_full = false;
    const bool goes_on = input([&](const Solution& found) {
      pack(found, variables, bytes);
      is_full = is_full || (claim.is_large() && seen.size() != 0);
      if (is_full && !seen.find(bytes)) later.add(bytes, bytes);
      if (is_full || !seen.insert(bytes).second) return true;
      unpack(bytes, variables, solution);
      return emit(solution);
    });
    if (!goes_on) return false;
  }
  const std::size_t count = later.parts().size();
  return std::ranges::all_of(later.parts(), [&](PackedFile& part) {
    const auto read = [&](const Emit& take) {
      return replay(std::move(part), variables, execution, take);
    };
    return each_once(read, variables, {count, level + 1}, level + 1, execution, emit);
  });
}

/// Makes the producer of one operator.
class ProducerMaker {
 public:
  ProducerMaker(const Pattern& pattern, const Demand& demand, Execution& execution)
      : pattern_(&pattern), demand_(&demand), execution_(&execution) {}

  Producer operator()(const op::Rows& rows) const {
    return branch_reader(*rows.branch, *demand_, *execution_);
  }
  Producer operator()(const op::Join& /*join*/) const {
    return joiner(*pattern_, *demand_, *execution_);
  }
  Producer operator()(const op::Group& /*group*/) const { return grouper(*pattern_, *execution_); }
  Producer operator()(const op::Order& /*order*/) const {
    return sorter(*pattern_, *demand_, *execution_);
  }
  Producer operator()(const op::Reach& /*reach*/) const {
    return path_walker(*pattern_, *demand_, *execution_);
  }

  Producer operator()(const op::Values& table) const {
    return [&table, &execution = *execution_](const LookUps& /*look_ups*/, const Emit& emit) {
      Solution solution(execution.width);
      return std::ranges::all_of(table.rows, [&](const std::vector<Result>& row) {
        execution.budget->spend();
        for (std::size_t i = 0; i < row.size(); ++i) solution[table.variables[i]] = row[i];
        return emit(solution);
      });
    };
  }

  Producer operator()(const op::Outer& outer) const {
    return [&outer, &execution = *execution_](const LookUps& /*look_ups*/, const Emit& emit) {
      Solution solution(execution.width);
      for (const Variable variable : outer.variables)
        solution[variable] = execution.outer[variable];
      return emit(solution);
    };
  }

  Producer operator()(const op::Held& held) const {
    return [&quad = held.quad, &execution = *execution_](const LookUps& look_ups,
                                                         const Emit& emit) {
      execution.connection.make_free();
      Solution solution(execution.width);
      const auto visit = [&](std::span<const Value> terms) {
        execution.budget->spend();
        for (std::size_t i = 0; i < quad.size(); ++i) {
          if (!quad[i].constant) solution[quad[i].variable] = terms[i];
        }
        const auto fits = [&](const PatternTerm& slot, const Value& term) {
          return (slot.constant ? slot.constant : solution[slot.variable]) == term;
        };
        return !std::ranges::equal(quad, terms, fits) || emit(solution);
      };
      WantedTerms wanted;
      for (const PatternTerm& slot : quad) wanted.push_back(slot.constant);
      for (const std::size_t position : {Statement::subject, Statement::object}) {
        if (quad[position].constant || !look_ups.contains(quad[position].variable)) continue;
        return std::ranges::all_of(look_ups.at(quad[position].variable), [&](const Value& term) {
          wanted[position] = term;
          return execution.source->match_held(quad, wanted, visit);
        });
      }
      return execution.source->match_held(quad, wanted, visit);
    };
  }

  Producer operator()(const op::Union& /*all*/) const {
    std::vector<Producer> parts;
    parts.reserve(pattern_->inputs.size());
    for (const Pattern& input : pattern_->inputs)
      parts.push_back(producer_of(input, *demand_, *execution_));
    return [parts = std::move(parts)](const LookUps& look_ups, const Emit& emit) {
      return std::ranges::all_of(parts, [&](const Producer& part) { return part(look_ups, emit); });
    };
  }

  Producer operator()(const op::Filter& filter) const {
    return [input = input(), tests = compile(filter.tests, execution_->evaluation)](
               const LookUps& look_ups, const Emit& emit) mutable {
      return input(look_ups, [&](Solution& solution) {
        return !all_hold(tests, solution) || emit(solution);
      });
    };
  }

  Producer operator()(const op::Extend& extend) const {
    std::vector<CompiledExpression> values;
    values.reserve(extend.assignments.size());
    for (const Assignment& assignment : extend.assignments)
      values.emplace_back(assignment.expression, execution_->evaluation);
    return [input = input(), values = std::move(values), &extend, &execution = *execution_](
               const LookUps& look_ups, const Emit& emit) mutable {
      return input(look_ups, [&](Solution& solution) {
        ++execution.evaluation.solutions;
        Claim claim(*execution.budget);
        for (std::size_t i = 0; i < values.size(); ++i) {
          Result& term = solution[extend.assignments[i].variable];
          values[i].assign(solution, term);
          if (term) claim.add(term->text().size());
        }
        const bool goes_on = emit(solution);
        for (const Assignment& assignment : extend.assignments)
          solution[assignment.variable].reset();
        return goes_on;
      });
    };
  }

  Producer operator()(const op::Project& /*project*/) const {
    return
        [input = input(), shown = scope_of(*pattern_)](const LookUps& look_ups, const Emit& emit) {
          return input(only_for(shown, look_ups), emit);
        };
  }

  Producer operator()(const op::Distinct& distinct) const {
    return [input = input(), &distinct, &execution = *execution_](const LookUps& look_ups,
                                                                  const Emit& emit) {
      const auto run = [&](const Emit& take) {
        return input(only_for(distinct.variables, look_ups), take);
      };
      return each_once(run, list_of(distinct.variables), distinct.keeps_order, execution, emit);
    };
  }

  Producer operator()(const op::Slice& slice) const {
    return [input = producer_of(pattern_->inputs[0],
                                {demand_->needed, demand_->may_stop || slice.limit}, *execution_),
            slice](const LookUps& /*look_ups*/, const Emit& emit) {
      std::uint64_t count = 0;
      bool goes_on = true;
      input({}, [&](Solution& solution) {
        if (++count <= slice.offset) return true;
        goes_on = emit(solution);
        return goes_on && count - slice.offset != slice.limit;
      });
      return goes_on;
    };
  }

  template <typename Other>
  Producer operator()(const Other& /*operation*/) const {
    throw std::logic_error("a pattern was left unplanned");
  }

 private:
  [[nodiscard]] Producer input() const {
    return producer_of(pattern_->inputs[0],
                       {needed_of_inputs(*pattern_, demand_->needed), demand_->may_stop},
                       *execution_);
  }

  const Pattern* pattern_;
  const Demand* demand_;
  Execution* execution_;
};

}  // namespace

Producer producer_of(const Pattern& planned, const Demand& demand, Execution& execution) {
  return std::visit(ProducerMaker(planned, demand, execution), planned.operation);
}

LookUps only_for(const Variables& variables, LookUps look_ups) {
  std::erase_if(look_ups, [&](const auto& entry) { return !variables.contains(entry.first); });
  return look_ups;
}

bool replay(PackedFile file, const VariableList& variables, Execution& execution,
            const Emit& emit) {
  Solution solution(execution.width);
  while (const std::optional<std::string_view> bytes = file.next()) {
    execution.budget->spend();
    unpack(*bytes, variables, solution);
    if (!emit(solution)) return false;
  }
  return true;
}

bool each_once(const std::function<bool(const Emit&)>& input, const VariableList& variables,
               bool keeps_order, Execution& execution, const Emit& emit) {
  return each_once(input, variables, {keeps_order ? 1 : Partitions::usual_count, 0}, 0, execution,
                   emit);
}

}  // namespace rifd2rme::sparql
