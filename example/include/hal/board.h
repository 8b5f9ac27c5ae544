#pragma once

#include <cstddef>
#include <cstdint>

namespace board {

#ifdef BOARD_CORTEX_M4
constexpr std::size_t kHistoryLength = 8;
#else
constexpr std::size_t kHistoryLength = 64;
#endif

// In hundredths of a degree Celsius.
std::int32_t read_temperature();

void set_heater(bool on);

// Waits for the next control period. False when the program should end.
bool wait_for_tick();

}  // namespace board
