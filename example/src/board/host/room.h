#pragma once

#include <cstdint>

// A room that loses heat to the outside.
struct Room {
  std::int32_t temperature = 1500;
  bool heated = false;

  void step();
};
