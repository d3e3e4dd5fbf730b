// A vector for hundreds of megabytes that are read at random.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

namespace rifd2rme {

/// It asks for huge pages, which spare most page faults and misses of the address cache.
template <typename T>
struct LargeAllocator {
  using value_type = T;  // NOLINT(*-identifier-naming): the standard's name
  static constexpr std::size_t huge_page = std::size_t{2} << 20U;

  LargeAllocator() = default;
  template <typename Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < huge_page) return std::allocator<T>().allocate(count);
    void* memory = ::operator new(bytes, std::align_val_t{huge_page});
    madvise(memory, bytes, MADV_HUGEPAGE);
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) {
    if (count * sizeof(T) < huge_page) {
      std::allocator<T>().deallocate(memory, count);
    } else {
      ::operator delete(memory, std::align_val_t{huge_page});
    }
  }

  bool operator==(const LargeAllocator&) const = default;
};

template <typename T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace rifd2rme
