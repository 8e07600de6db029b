cmake_minimum_required(VERSION 3.18...3.30)
project(stabrad_kernel LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# NOMINSIZE: nanobind optimises for size unless told otherwise.
nanobind_add_module(_kernel NOMINSIZE
  best_first.cpp
  bin_bounds.cpp
  bindings.cpp
  depth_first.cpp
  exact_times.cpp
  exchange.cpp
  graph.cpp
  guide.cpp
  knapsack_pricing.cpp
  lattice.cpp
  load_enumerator.cpp
  outlook.cpp
  pair_pricing.cpp
  question.cpp
  race.cpp
  relaxation.cpp
  repair.cpp
  search.cpp
  state_table.cpp
  windows.cpp)
target_link_libraries(_kernel PRIVATE Threads::Threads)

install(TARGETS _kernel LIBRARY DESTINATION stabrad/_search)
