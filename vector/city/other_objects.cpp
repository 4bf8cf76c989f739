#include "vector/city/other_objects.hpp"

#include <utility>

#include "core/text.hpp"

namespace roofyield::city {
namespace {

thread_local OtherObjects* current_counter = nullptr;

}  // namespace

OtherObjects::OtherObjects() : outer_(std::exchange(current_counter, this)) {}

OtherObjects::~OtherObjects() { current_counter = outer_; }

void OtherObjects::add(const ObjectCounts& counts) {
  if (current_counter == nullptr) return;
  for (const auto& [type, count] : counts) current_counter->counts_[type] += count;
}

std::string OtherObjects::describe() const {
  std::int64_t total = 0;
  std::vector<std::string> kinds;
  for (const auto& [type, count] : counts_) {
    total += count;
    kinds.push_back(fmt::format("{} {}", grouped(static_cast<double>(count)), quote(type)));
  }
  return total == 0 ? std::string() : fmt::format("{} ({})", counted(total, "object"), join(kinds));
}

}  // namespace roofyield::city
