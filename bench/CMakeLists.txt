add_executable(bench_peers peers.cpp)
target_link_libraries(bench_peers PRIVATE constaudit_audit constaudit_ingest Found::FLINT)
