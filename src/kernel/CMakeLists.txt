cmake_minimum_required(VERSION 3.18...3.30)
project(stabrad_kernel LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# NOMINSIZE: nanobind optimises for size unless told otherwise.
nanobind_add_module(_kernel NOMINSIZE
  basics/exact_times.cpp
  basics/graph.cpp
  bindings.cpp
  bounds/bin_bounds.cpp
  bounds/lattice.cpp
  bounds/question.cpp
  bounds/windows.cpp
  loads/guide.cpp
  loads/load_enumerator.cpp
  loads/outlook.cpp
  race.cpp
  search.cpp
  strategies/best_first.cpp
  strategies/depth_first.cpp
  strategies/exchange.cpp
  strategies/relaxation/knapsack_pricing.cpp
  strategies/relaxation/pair_pricing.cpp
  strategies/relaxation/relaxation.cpp
  strategies/repair.cpp
  strategies/state_table.cpp)
target_include_directories(_kernel PRIVATE .)
target_link_libraries(_kernel PRIVATE Threads::Threads)

install(TARGETS _kernel LIBRARY DESTINATION stabrad/_search)
