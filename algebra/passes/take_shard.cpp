// A statement that comes once belongs to the shard that has its row. One that may come from several
// rows belongs to the shard of its hash, so each shard must read all of those rows.
#include <fmt/core.h>

#include <utility>

#include "algebra/passes/passes.hpp"

namespace rifd2rme {

void take_shard(Constructs& constructs, const Shard& shard) {
  if (shard.count == 1) return;
  for (const Construct& construct : std::exchange(constructs, {})) {
    const JoinChain chain = JoinChain::of(construct.input);
    const bool has_ranges = !chain.steps.empty() && chain.steps[0].source.inputs.empty() &&
                            !chain.steps[0].table().table->range_key.empty();
    for (const bool by_range : {true, false}) {
      Construct share = construct;
      std::erase_if(share.statements, [&](const Statement& statement) {
        return (has_ranges && !statement.may_repeat) != by_range;
      });
      if (share.statements.empty()) continue;
      share.sharing = by_range ? Construct::Sharing::by_key_range : Construct::Sharing::by_hash;
      share.note(fmt::format("take-shard: {}/{} {}", shard.index, shard.count,
                             by_range ? "reads its own range of the key"
                                      : "reads all rows, and keeps statements by their hash"));
      constructs.push_back(std::move(share));
    }
  }
}

}  // namespace rifd2rme
