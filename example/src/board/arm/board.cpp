#include "hal/board.h"

#include "registers.h"
#include "telemetry.h"

namespace board {

std::int32_t read_temperature() { return static_cast<std::int32_t>(reg(kAdcData)) * 4 - 4000; }

void set_heater(bool on) {
  const std::uint32_t pins = reg(kGpioOutput);
  if (on != ((pins & kHeaterPin) != 0)) log_event(on ? Event::kHeaterOn : Event::kHeaterOff);
  reg(kGpioOutput) = on ? pins | kHeaterPin : pins & ~kHeaterPin;
}

bool wait_for_tick() {
  asm volatile("wfi");
  return true;
}

}  // namespace board
