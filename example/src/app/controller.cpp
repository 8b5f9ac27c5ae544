#include "controller.h"

#include <algorithm>
#include <numeric>

constexpr std::int32_t kHysteresis = 25;

bool Controller::update(std::int32_t temperature) {
  history_[samples_++ % board::kHistoryLength] = temperature;
  const auto count = static_cast<std::int32_t>(std::min(samples_, history_.size()));
  const std::int32_t average = std::accumulate(history_.begin(), history_.end(), std::int32_t{0}) / count;

  if (average < setpoint_ - kHysteresis) heating_ = true;
  if (average > setpoint_ + kHysteresis) heating_ = false;
  return heating_;
}
