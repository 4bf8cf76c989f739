#include "core/ordered.hpp"

#include <omp.h>

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include "core/interrupt.hpp"

namespace roofyield {
namespace {

class OrderedLoop {
 public:
  OrderedLoop(int threads, const std::function<Task()>& next)
      : next_(next), slots_(4 * static_cast<std::size_t>(threads)) {}

  void work(int thread) noexcept {
    while (true) {
      Slot done{.ready = true};
      Task task;
      std::size_t number = 0;
      {
        const std::lock_guard lock(making_);
        if (!wait_for_room()) return;
        done.error = attempt([&] {
          throw_if_interrupted();
          task = next_();
        });
        if (!task) ended_ = true;
        number = made_++;
      }
      if (task) done.error = attempt([&] { done.commit = task(thread); });
      task = nullptr;
      if (done.error) ended_ = true;
      hand_in(number, std::move(done));
    }
  }

  void rethrow() {
    const std::lock_guard lock(state_);
    if (error_) std::rethrow_exception(error_);
  }

 private:
  struct Slot {
    bool ready = false;
    Commit commit{};
    std::exception_ptr error{};
  };

  template <class Step>
  static std::exception_ptr attempt(const Step& step) {
    try {
      step();
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }

  bool wait_for_room() {
    std::unique_lock lock(state_);
    room_.wait(lock, [&] { return made_ - committed_ < slots_.size(); });
    return !ended_;
  }

  /// Whichever thread finds the next commit ready runs it, so no thread waits for its turn.
  void hand_in(std::size_t number, Slot done) {
    std::unique_lock lock(state_);
    slots_[number % slots_.size()] = std::move(done);
    if (committing_) return;
    committing_ = true;
    while (slots_[committed_ % slots_.size()].ready) {
      Slot slot = std::exchange(slots_[committed_ % slots_.size()], {});
      const bool wanted = !error_ && slot.commit;
      lock.unlock();
      if (wanted) slot.error = attempt(slot.commit);
      slot.commit = nullptr;
      lock.lock();
      if (slot.error && !error_) {
        error_ = slot.error;
        ended_ = true;
      }
      ++committed_;
      room_.notify_all();
    }
    committing_ = false;
  }

  const std::function<Task()>& next_;
  std::mutex making_;
  std::size_t made_ = 0;
  std::atomic<bool> ended_{false};

  std::mutex state_;
  std::condition_variable room_;
  std::vector<Slot> slots_;
  std::size_t committed_ = 0;
  bool committing_ = false;
  std::exception_ptr error_;
};

}  // namespace

void run_ordered(int threads, const std::function<Task()>& next) {
  OrderedLoop loop(threads, next);
#pragma omp parallel num_threads(threads)
  loop.work(omp_get_thread_num());
  loop.rethrow();
}

int default_threads() { return omp_get_max_threads(); }

}  // namespace roofyield
