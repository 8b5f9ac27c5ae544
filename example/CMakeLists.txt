cmake_minimum_required(VERSION 3.16)
project(thermostat CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_executable(thermostat src/app/main.cpp src/app/controller.cpp src/app/telemetry.cpp)
target_include_directories(thermostat PRIVATE include)
target_compile_options(thermostat PRIVATE -Wall -Wextra -Werror)

if(CMAKE_CROSSCOMPILING)
  target_compile_definitions(thermostat PRIVATE BOARD_CORTEX_M4)
  target_sources(thermostat PRIVATE src/board/arm/board.cpp)
else()
  target_sources(thermostat PRIVATE src/board/host/board.cpp src/board/host/room.cpp)
endif()
