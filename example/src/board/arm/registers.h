#pragma once

#include <cstdint>

inline volatile std::uint32_t& reg(std::uint32_t address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);
}

constexpr std::uint32_t kAdcData = 0x4001204C;
constexpr std::uint32_t kGpioOutput = 0x40020014;
constexpr std::uint32_t kHeaterPin = 1u << 5;
