cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES C)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(WellCentered GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(WellCentered)
else()
  find_package(WellCentered REQUIRED)
endif()

add_executable(consumer main.c)
target_link_libraries(consumer PRIVATE WellCentered::core)
