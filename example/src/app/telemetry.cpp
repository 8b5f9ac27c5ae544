#include "telemetry.h"

#include <array>

#include "hal/board.h"

// A debugger reads this ring.
std::array<Event, board::kHistoryLength> event_log;
std::size_t event_count;

void log_event(Event event) { event_log[event_count++ % event_log.size()] = event; }
