cmake_minimum_required(VERSION 3.18)
project(gap_sweep LANGUAGES CXX)

find_package(lenz 0.1 REQUIRED)
add_executable(gap_sweep gap_sweep.cc)
target_link_libraries(gap_sweep PRIVATE lenz::lenz)
