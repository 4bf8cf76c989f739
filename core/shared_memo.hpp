#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace roofyield {

/// As a `Memo`, for all threads together. Two that ask for a new result at once may both make it.
template <class Key, class Value>
class SharedMemo {
 public:
  /// `slots` is a power of two.
  explicit SharedMemo(std::size_t slots) : slots_(slots) {}

  template <class Make>
  Value get(const Key& key, std::uint64_t hash, const Make& make) {
    const std::size_t index = hash & (slots_.size() - 1);
    std::unique_ptr<Entry>& slot = slots_[index];
    std::unique_lock lock(locks_[index % locks_.size()]);
    if (slot && slot->first == key) return slot->second;
    lock.unlock();
    Value value = make();
    lock.lock();
    if (!slot) slot = std::make_unique<Entry>();
    *slot = {key, value};
    return value;
  }

 private:
  using Entry = std::pair<Key, Value>;

  std::vector<std::unique_ptr<Entry>> slots_;
  std::array<std::mutex, 256> locks_;
};

}  // namespace roofyield
