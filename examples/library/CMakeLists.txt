cmake_minimum_required(VERSION 3.16)
project(constaudit_example CXX)

find_package(constaudit 1 REQUIRED)

add_executable(example example.cpp)
target_link_libraries(example PRIVATE constaudit::constaudit)
