#include "controller.h"
#include "hal/board.h"
#include "telemetry.h"

int main() {
  log_event(Event::kBoot);
  Controller controller(2100);

  while (board::wait_for_tick()) {
    const std::int32_t temperature = board::read_temperature();
#ifdef BOARD_CORTEX_M4
    // An open thermistor reads as the bottom of the range.
    if (temperature <= -4000) log_event(Event::kSensorFault);
#else
    if (temperature > 10000) log_event(Event::kSensorFault);
#endif
    board::set_heater(controller.update(temperature));
  }
}
