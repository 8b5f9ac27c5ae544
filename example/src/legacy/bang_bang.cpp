// A controller with no hysteresis. Neither target builds it.
#include "hal/board.h"

void bang_bang(std::int32_t setpoint) { board::set_heater(board::read_temperature() < setpoint); }
