#pragma once

#include <cstdint>

enum class Event : std::uint8_t { kBoot, kHeaterOn, kHeaterOff, kSensorFault };

void log_event(Event event);
