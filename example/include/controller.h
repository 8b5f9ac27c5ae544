#pragma once

#include <array>

#include "hal/board.h"

// Switches the heater on a moving average, with some hysteresis.
class Controller {
 public:
  explicit Controller(std::int32_t setpoint) : setpoint_(setpoint) {}

  bool update(std::int32_t temperature);

 private:
  std::array<std::int32_t, board::kHistoryLength> history_{};
  std::size_t samples_ = 0;
  std::int32_t setpoint_;
  bool heating_ = false;
};
