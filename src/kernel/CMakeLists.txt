cmake_minimum_required(VERSION 3.18...3.30)
project(stabrad_kernel LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

option(STABRAD_SANITIZE "Stop at any bad address or undefined behaviour" OFF)

# scikit-build-core names Development.SABIModule here if the wheel is tagged for the stable ABI.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module
  ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)

# NOMINSIZE: nanobind optimises for size unless told otherwise.
# STABLE_ABI: takes effect from Python 3.12 on, if Development.SABIModule was found.
nanobind_add_module(_kernel NOMINSIZE STABLE_ABI ${sources})
target_include_directories(_kernel PRIVATE .)
target_link_libraries(_kernel PRIVATE Threads::Threads)

if(STABRAD_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  target_compile_options(_kernel PRIVATE ${sanitizers} -O1 -g1 -fno-omit-frame-pointer)
  target_compile_definitions(_kernel PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_kernel PRIVATE ${sanitizers})
endif()

install(TARGETS _kernel LIBRARY DESTINATION stabrad/_search)
