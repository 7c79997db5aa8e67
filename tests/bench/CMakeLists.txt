# The programs that run.py calls. Only the target `bench` builds them.
option(WC_BENCH_CGAL "Build CGAL's optimizers, as peers in the benchmarks" OFF)

add_custom_target(bench)
function(wc_bench_program source)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(bench_${name} PRIVATE ${ARGN})
  add_dependencies(bench bench_${name})
endfunction()

foreach(source kernels.c memory.c)
  wc_bench_program(${source} wc_inner)
endforeach()

# The ablation benchmark preloads this in place of the core.
add_library(tuned SHARED EXCLUDE_FROM_ALL tuned.c ${WC_CORE_OBJECTS})
target_link_libraries(tuned PRIVATE wc_inner)
target_link_options(tuned PRIVATE LINKER:--wrap=wc_tuning_for)
add_dependencies(bench tuned)

if(WC_BENCH_CGAL)
  enable_language(CXX)
  find_package(CGAL REQUIRED)
  wc_bench_program(cgal.cpp CGAL::CGAL)
endif()
