#include "room.h"

constexpr std::int32_t kOutside = 500;

void Room::step() { temperature += (heated ? 20 : 0) - (temperature - kOutside) / 200; }
