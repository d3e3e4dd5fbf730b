#include "sparql/live/live_source.hpp"

#include "sparql/live/stage.hpp"

namespace rifd2rme::live {
namespace {

class LiveSource final : public sparql::GraphSource {
 public:
  LiveSource(const RuleIndex& rules, std::unique_ptr<Database> database, LiveOptions options,
             sparql::Context& context)
      : rules_(&rules),
        connection_{std::move(database)},
        options_(std::move(options)),
        context_(&context) {
    connection_.database->stop_at(context.budget.deadline());
  }

  sparql::Matcher prepare(sparql::BasicPattern pattern) override {
    const auto stage = std::make_shared<Stage>(pattern, *rules_, connection_, options_, *context_);
    const sparql::Matcher first = [stage](const sparql::Solution& input, const sparql::Emit& emit) {
      return stage->match(input, emit);
    };
    return pattern.quads.empty() ? first : sparql::chained(first, prepare(std::move(pattern)));
  }

  void confirm() override {
    Diagnostics warnings;
    connection_.database->confirm_rows(warnings);
    for (const Diagnostic& warning : warnings.all()) {
      if (options_.warn) options_.warn(warning);
    }
  }

 private:
  const RuleIndex* rules_;
  Connection connection_;
  LiveOptions options_;
  sparql::Context* context_;
};

}  // namespace

sparql::SourceOpener live_source(const RuleIndex& rules,
                                 std::function<std::unique_ptr<Database>()> connect,
                                 LiveOptions options) {
  return [&rules, connect = std::move(connect),
          options = std::move(options)](sparql::Context& context) {
    return std::make_unique<LiveSource>(rules, connect(), options, context);
  };
}

}  // namespace rifd2rme::live
