// Threads that stay between rounds of work, because a round is shorter than starting a thread.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace aligning {

class Workers {
 public:
  using Task = std::function<void(size_t item, size_t worker)>;

  // The caller is one of them.
  explicit Workers(size_t count) {
    try {
      for (size_t worker = 1; worker < count; ++worker)
        threads_.emplace_back([=] { serve(worker); });
    } catch (const std::system_error&) {  // Fewer threads give the same result.
    }
  }

  ~Workers() {
    std::unique_lock lock(mutex_);
    is_closed_ = true;
    lock.unlock(), started_.notify_all();
    for (std::thread& thread : threads_) thread.join();
  }

  size_t size() const { return threads_.size() + 1; }

  void run(size_t items, const Task& task) {
    std::unique_lock lock(mutex_);
    task_ = &task, items_ = items, next_ = 0;
    started_.notify_all();
    work(lock, 0);
    wait(finished_, lock, [&] { return busy_ == 0; });
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  }

 private:
  static constexpr std::chrono::microseconds kAwake{500};

  // Most waits are shorter than waking from sleep, so a thread first stays awake for a moment.
  template <class IsOver>
  static void wait(std::condition_variable& change, std::unique_lock<std::mutex>& lock,
                   IsOver is_over) {
    lock.unlock();
    const auto end = std::chrono::steady_clock::now() + kAwake;
    while (!is_over() && std::chrono::steady_clock::now() < end) std::this_thread::yield();
    lock.lock();
    change.wait(lock, is_over);
  }

  void serve(size_t worker) {
    std::unique_lock lock(mutex_);
    while (wait(started_, lock, [&] { return is_closed_ || next_ < items_; }), !is_closed_) {
      work(lock, worker);
    }
  }

  void work(std::unique_lock<std::mutex>& lock, size_t worker) {
    ++busy_;
    lock.unlock();
    std::exception_ptr error;
    try {
      for (size_t item; (item = next_++) < items_;) (*task_)(item, worker);
    } catch (...) {
      error = std::current_exception(), next_ = items_.load();
    }
    lock.lock();
    if (error) error_ = error;
    if (--busy_ == 0) finished_.notify_one();
  }

  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable started_, finished_;
  const Task* task_ = nullptr;
  std::atomic<size_t> next_ = 0, items_ = 0, busy_ = 0;
  std::atomic<bool> is_closed_ = false;
  std::exception_ptr error_;
};

}  // namespace aligning
