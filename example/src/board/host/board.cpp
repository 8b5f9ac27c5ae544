#include "hal/board.h"

#include <cstdio>

#include "room.h"
#include "telemetry.h"

namespace board {

static Room room;
static int ticks;

std::int32_t read_temperature() { return room.temperature; }

void set_heater(bool on) {
  if (on == room.heated) return;
  log_event(on ? Event::kHeaterOn : Event::kHeaterOff);
  std::printf("%4d: heater %s at %d\n", ticks, on ? "on" : "off", room.temperature);
  room.heated = on;
}

bool wait_for_tick() {
  room.step();
  return ++ticks < 600;
}

}  // namespace board
