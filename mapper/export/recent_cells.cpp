#include "mapper/export/recent_cells.hpp"

#include <xxhash.h>

namespace rifd2rme {
bool RecentCells::repeat() {
  // Buckets are not worth making for a small table.
  constexpr std::int64_t rows_before_buckets = 256;
  if (credit_ <= 0) return false;
  --credit_;
  if (credit_ > first_credit - rows_before_buckets && buckets_.empty()) return false;
  packed_.clear();
  for (const Field* field : fields_) pack_cell(packed_, field->is_null ? Cell() : *field->cell);
  if (packed_.size() > max_bytes) return false;
  buckets_.resize(bucket_count);
  std::string& bucket = buckets_[XXH3_64bits(packed_.view().data(), packed_.size()) % bucket_count];
  if (bucket != packed_.view()) {
    bucket = packed_.view();
    return false;
  }
  credit_ += 3;
  return true;
}

}  // namespace rifd2rme
