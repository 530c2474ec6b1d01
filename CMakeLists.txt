cmake_minimum_required(VERSION 3.18...3.30)
project(reorder_plugin LANGUAGES CXX)

option(REORDER_SANITIZE "Build with AddressSanitizer and checked containers" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

function(add_extension name package destination)
  file(GLOB sources CONFIGURE_DEPENDS native/${package}/*.cpp)
  nanobind_add_module(${name} NOMINSIZE ${sources})
  # One translation unit compiles faster than a dozen, and inlines across the files.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(NOT MSVC)
    target_compile_options(${name} PRIVATE -Wall -Wextra)
  endif()
  if(REORDER_SANITIZE)
    target_compile_options(${name} PRIVATE -fsanitize=address -fno-omit-frame-pointer -g1)
    target_compile_definitions(${name} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE -fsanitize=address)
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION reorder_plugin/${destination})
endfunction()

add_extension(_native phrasal phrasal)
target_link_libraries(_native PRIVATE Threads::Threads)

add_extension(_int8 pointer methods/pointer)
if(NOT MSVC)
  # Without fused multiply-adds every processor rounds alike. Without traps, clamping vectorises.
  target_compile_options(_int8 PRIVATE -ffp-contract=off -fno-trapping-math)
endif()

add_extension(_hmm aligning aligning)
target_link_libraries(_hmm PRIVATE Threads::Threads)
if(NOT MSVC)
  # Sums of floats and square roots vectorise only with these.
  target_compile_options(_hmm PRIVATE -fassociative-math -fno-signed-zeros -fno-trapping-math
                                      -fno-math-errno)
endif()
