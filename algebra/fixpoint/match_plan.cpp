#include "algebra/fixpoint/match_plan.hpp"

#include <algorithm>
#include <set>

#include "algebra/execution/row_evaluator.hpp"
#include "algebra/functions/names.hpp"

namespace rifd2rme::fixpoint {
namespace {

using Registers = std::set<Register>;

Register register_of(const RuleVariable& variable) {
  return static_cast<Register>(variable.number);
}

void add_variables(const Expression& expression, Registers& found) {
  for_each_part(expression, [&](const Expression& part) {
    if (part.variable() != nullptr) found.insert(register_of(*part.variable()));
  });
}

/// What is known at a point of a plan.
struct Knowledge {
  Registers bound;
  Registers spelt;  ///< Those that also have the spelling that the body gives them.
};

/// The parts of a body that have no step yet.
struct Remainder {
  const Body* body = nullptr;
  std::vector<std::size_t> atoms;
  Expressions tests;
  std::vector<const Body*> negations;
  std::vector<BindStep> choices;
  /// For each of its own variables, the atom and the position that spell it.
  std::map<Register, std::pair<std::size_t, std::size_t>> spellers;
};

class MatchPlanner {
 public:
  MatchPlanner(const MatchRequest& request, TupleStore& store)
      : request_(&request), store_(&store) {
    plan_.registers.resize(request.variables);
  }

  MatchPlan plan() && {
    Knowledge known;
    for (const std::size_t variable : request_->given)
      known.bound.insert(static_cast<Register>(variable));
    Expressions terms(request_->terms.begin(), request_->terms.end());
    Remainder rest = remainder_of(*request_->body, known, terms);
    for (const Register given : known.bound) {
      if (!rest.spellers.contains(given)) known.spelt.insert(given);
    }
    if (request_->changed) add_atom(request_->changed->first, rest, known, plan_.steps);
    add_steps(std::move(rest), known, plan_.steps);
    for (Expression& term : terms) {
      const std::optional<Register> place = place_of(term);
      plan_.terms.push_back(place ? *place : fresh());
      if (!place)
        plan_.steps.push_back(
            {BindStep{BindStep::Kind::conclusion, plan_.terms.back(), std::move(term)}});
    }
    return std::move(plan_);
  }

 private:
  Register fresh() {
    plan_.registers.push_back(0);
    return static_cast<Register>(plan_.registers.size() - 1);
  }

  /// Nothing unless it is a variable or a constant.
  std::optional<Register> place_of(const Expression& term) {
    if (term.variable() != nullptr) return register_of(*term.variable());
    if (!term.is_constant()) return std::nullopt;
    const Register place = fresh();
    plan_.registers[place] = store_->terms().intern(term.constant());
    return place;
  }

  /// Puts a variable in the place of each choice from a list, in the tests and in `terms`.
  Remainder remainder_of(const Body& body, const Knowledge& known, Expressions& terms) {
    Remainder rest{.body = &body, .tests = body.tests};
    for (const Atom& atom : body.atoms) {
      for (std::size_t position = 0; position < atom.terms.size(); ++position) {
        const RuleVariable* variable = atom.terms[position].variable();
        if (variable != nullptr && !known.spelt.contains(register_of(*variable)))
          rest.spellers.try_emplace(register_of(*variable), rest.atoms.size(), position);
      }
      rest.atoms.push_back(rest.atoms.size());
    }
    for (const Body& negation : body.negations) rest.negations.push_back(&negation);
    for (std::vector<const Expression*> lists;; lists.clear()) {
      for (const Expressions* expressions : {&rest.tests, &terms}) {
        for (const Expression& expression : *expressions) add_lists(expression, lists);
      }
      if (lists.empty()) return rest;
      const Expression each = *lists.front();
      const Register item = fresh();
      rest.choices.push_back({BindStep::Kind::each_item, item, each.arguments[0]});
      const auto replace = [&](Expression& part) {
        if (part == each) part = {RuleVariable{item}};
      };
      for (Expressions* expressions : {&rest.tests, &terms}) {
        for (Expression& expression : *expressions) for_each_part(expression, replace);
      }
    }
  }

  static bool is_ready(const Expression& expression, const Knowledge& known) {
    Registers read;
    add_variables(expression, read);
    return std::ranges::includes(known.spelt, read);
  }

  // Whatever can only drop matches goes first, and then whatever gives new terms.
  void add_steps(Remainder rest, Knowledge known, std::vector<Step>& steps) {
    for (;;) {
      add_ready_tests(rest, known, steps);
      if (add_equation(rest, known, steps) || add_choice(rest, known, steps)) continue;
      if (rest.atoms.empty()) return;
      add_atom(*std::ranges::min_element(
                   rest.atoms, {},
                   [&](std::size_t atom) { return cost_of(rest.body->atoms[atom], known); }),
               rest, known, steps);
    }
  }

  void add_ready_tests(Remainder& rest, const Knowledge& known, std::vector<Step>& steps) {
    std::erase_if(rest.tests, [&](const Expression& test) {
      if (!is_ready(test, known)) return false;
      steps.emplace_back().operation.emplace<TestStep>(test_step(test));
      return true;
    });
    std::erase_if(rest.negations, [&](const Body* denied) {
      Registers read;
      for_each_body_expression(*denied, [&](const Expression& part) { add_variables(part, read); });
      if (std::ranges::any_of(read, [&](Register one) {
            return rest.spellers.contains(one) && !known.spelt.contains(one);
          }))
        return false;
      Expressions none;
      NegationStep negation;
      add_steps(remainder_of(*denied, known, none), known, negation.steps);
      steps.emplace_back().operation.emplace<NegationStep>(std::move(negation));
      return true;
    });
  }

  /// An equation whose one side is known gives an atom a key to look up.
  bool add_equation(Remainder& rest, Knowledge& known, std::vector<Step>& steps) {
    for (auto test = rest.tests.begin(); test != rest.tests.end(); ++test) {
      for (std::size_t side = 0; side < 2 && test->is(Operator::equal); ++side) {
        const RuleVariable* target = test->arguments[side].variable();
        const Expression& other = test->arguments[1 - side];
        if (target == nullptr || !rest.spellers.contains(register_of(*target)) ||
            !is_ready(other, known) || !known.bound.insert(register_of(*target)).second)
          continue;
        steps.push_back(
            {BindStep{BindStep::Kind::value, register_of(*target), other, place_of(other)}});
        rest.tests.erase(test);
        return true;
      }
    }
    return false;
  }

  static bool add_choice(Remainder& rest, Knowledge& known, std::vector<Step>& steps) {
    const auto choice = std::ranges::find_if(
        rest.choices, [&](const BindStep& one) { return is_ready(one.expression, known); });
    if (choice == rest.choices.end()) return false;
    known.bound.insert(choice->target);
    known.spelt.insert(choice->target);
    steps.push_back({std::move(*choice)});
    rest.choices.erase(choice);
    return true;
  }

  /// An atom that shares no known variable multiplies the matches, so it comes last.
  std::tuple<bool, std::size_t, std::size_t> cost_of(const Atom& atom, const Knowledge& known) {
    std::size_t open = 0;
    bool is_joined = false;
    for (const Expression& term : atom.terms) {
      if (term.variable() == nullptr) continue;
      const bool is_bound = known.bound.contains(register_of(*term.variable()));
      is_joined = is_joined || is_bound;
      open += is_bound ? 0 : 1;
    }
    std::size_t rows = 0;
    for (const TupleTable* table : store_->tables_for(atom)) rows += table->rows().size();
    return {open != 0 && !is_joined, is_joined ? open : std::min<std::size_t>(open, 1), rows};
  }

  void add_atom(std::size_t number, Remainder& rest, Knowledge& known, std::vector<Step>& steps) {
    std::erase(rest.atoms, number);
    const Atom& atom = rest.body->atoms[number];
    AtomStep step{number};
    std::vector<TupleTable*> tables = store_->tables_for(atom);
    if (rest.body == request_->body && request_->sees_only_earlier_rounds)
      step.rows = AtomStep::Rows::earlier;
    if (const auto& changed = request_->changed; changed && rest.body == request_->body) {
      if (number < changed->first) step.rows = AtomStep::Rows::old;
      if (number == changed->first) {
        step.rows = AtomStep::Rows::of_task;
        tables = {changed->second};
      }
    }
    std::vector<Register> places;
    std::vector<bool> spells;
    for (const Expression& term : atom.terms) {
      const auto speller = rest.spellers.find(places.emplace_back(place_of(term).value()));
      spells.push_back(speller != rest.spellers.end() &&
                       speller->second == std::pair(number, spells.size()));
      if (term.is_constant()) known.bound.insert(places.back());
    }
    for (TupleTable* table : tables)
      step.probes.push_back(probe_of(*table, places, spells, known.bound));
    for (std::size_t position = 0; position < places.size(); ++position) {
      known.bound.insert(places[position]);
      if (spells[position]) known.spelt.insert(places[position]);
    }
    steps.emplace_back().operation.emplace<AtomStep>(std::move(step));
  }

  static Probe probe_of(TupleTable& table, const std::vector<Register>& places,
                        const std::vector<bool>& spells, Registers bound) {
    Probe probe{&table};
    for (std::size_t position = 0; position < places.size(); ++position) {
      if (const TermId term = table.fixed()[position]; term != 0)
        (bound.insert(places[position]).second ? probe.fixed_binds : probe.fixed_checks)
            .emplace_back(term, places[position]);
    }
    Registers bound_here;
    for (std::uint32_t column = 0; column < table.positions().size(); ++column) {
      const std::size_t position = table.positions()[column];
      if (position == places.size()) break;
      const Register place = places[position];
      if (bound.contains(place)) {
        probe.key_columns.push_back(column);
        probe.key.push_back(place);
        if (spells[position]) probe.binds.emplace_back(column, place);
      } else {
        (bound_here.insert(place).second ? probe.binds : probe.checks).emplace_back(column, place);
      }
    }
    return probe;
  }

  TestStep test_step(const Expression& test) {
    using Kind = TestStep::Kind;
    TestStep step;
    if (test.is(Operator::all) || test.is(Operator::any) ||
        (test.is(Operator::negation) && !contains(test, Operator::each))) {
      step.kind = test.is(Operator::all) ? Kind::all
                                         : (test.is(Operator::any) ? Kind::any : Kind::negation);
      for (const Expression& part : test.arguments) step.parts.push_back(test_step(part));
    } else if ((test.is(Operator::equal) || test.is_call_of(vocabulary::is_literal)) &&
               std::ranges::all_of(test.arguments, [](const Expression& operand) {
                 return operand.is_constant() || operand.variable() != nullptr;
               })) {
      step.kind = test.is(Operator::equal) ? Kind::same_value : Kind::is_literal;
      for (const Expression& operand : test.arguments)
        step.operands.push_back(place_of(operand).value());
    } else {
      step.expression = test;
    }
    return step;
  }

  const MatchRequest* request_;
  TupleStore* store_;
  MatchPlan plan_;
};

void prepare_steps(std::vector<Step>& steps, const Dictionary& dictionary) {
  for (Step& step : steps) {
    if (auto* negation = std::get_if<NegationStep>(&step.operation))
      prepare_steps(negation->steps, dictionary);
    auto* atom = std::get_if<AtomStep>(&step.operation);
    if (atom == nullptr || atom->rows == AtomStep::Rows::of_task) continue;
    for (Probe& probe : atom->probes) {
      if (!probe.key.empty() && probe.table->rows().size() != 0)
        probe.index = &probe.table->index(probe.key_columns, dictionary);
    }
  }
}

}  // namespace

bool MatchPlan::may_match() const {
  return std::ranges::all_of(steps, [](const Step& step) {
    const auto* atom = std::get_if<AtomStep>(&step.operation);
    return atom == nullptr || std::ranges::any_of(atom->probes, [&](const Probe& probe) {
             return (atom->rows == AtomStep::Rows::old ? probe.table->old_rows
                                                       : probe.table->rows().size()) != 0;
           });
  });
}

void MatchPlan::prepare(const Dictionary& dictionary) { prepare_steps(steps, dictionary); }

MatchPlan plan_match(const MatchRequest& request, TupleStore& store) {
  return MatchPlanner(request, store).plan();
}

}  // namespace rifd2rme::fixpoint
