// The owner of a C library's handle.
#pragma once

#include <memory>

namespace rifd2rme {

template <auto release>
struct Release {
  template <typename T>
  void operator()(T* handle) const {
    static_cast<void>(release(handle));
  }
};

template <typename T, auto release>
using Handle = std::unique_ptr<T, Release<release>>;

}  // namespace rifd2rme
