// The plan for each triple pattern of a query. Rules over the data are applied only for the topics
// that are asked about, so a large ontology costs little until then.
#pragma once

#include <map>
#include <mutex>

#include "algebra/plan.hpp"
#include "mapper/rule_index.hpp"
#include "sparql/query.hpp"

namespace rifd2rme::sparql {

struct TopicPlan {
  RuleIndex rules;
  Fixpoint fixpoint;  ///< It gives no triple that one of those rules gives.
};

/// Any thread may use it.
class TopicPlans {
 public:
  explicit TopicPlans(MappedPlan plan);

  /// It stays valid for as long as the caller keeps it.
  std::shared_ptr<const TopicPlan> plan_for(const QuadPattern& quad, Database& database);
  /// The mapping's own rules.
  [[nodiscard]] const RuleIndex& mapped() const { return mapped_->rules; }
  [[nodiscard]] const Background& background() const { return *plan_.program.background; }

 private:
  MappedPlan plan_;
  std::shared_ptr<const TopicPlan> mapped_;
  TopicIndex<int> concluded_;
  std::mutex mutex_;
  std::map<Topic, std::shared_ptr<const TopicPlan>> known_;
};

Topic topic_of(const QuadPattern& quad);

}  // namespace rifd2rme::sparql
