option(WC_SHARED "Build the core as a shared library" ON)
find_package(OpenMP COMPONENTS C)

function(wc_core_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES C_STANDARD 11 C_EXTENSIONS OFF
    C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PUBLIC include src)
  target_compile_definitions(${target} PRIVATE WC_VERSION="${PROJECT_VERSION}")
  # Without fused multiply-adds, every instruction set rounds alike.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wpedantic -Wno-psabi)
  wc_warnings(${target})
  if(OpenMP_C_FOUND)
    target_link_libraries(${target} PUBLIC OpenMP::OpenMP_C)
  else()
    target_compile_options(${target} PRIVATE -Wno-unknown-pragmas -Wno-unused-parameter)
  endif()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)
file(GLOB wide_sources CONFIGURE_DEPENDS src/kernels/wide_*.c)
list(REMOVE_ITEM sources ${wide_sources})
wc_core_objects(wc_scalar ${sources})
set(objects $<TARGET_OBJECTS:wc_scalar>)

# The wide kernels are compiled once for each instruction set; one is chosen at run time.
set(instruction_sets portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND instruction_sets avx2 avx512)
  set(avx2_flags -mavx2)
  set(avx512_flags -mavx512f -mavx512dq -mavx512vl)
endif()
foreach(isa ${instruction_sets})
  wc_core_objects(wc_${isa} ${wide_sources})
  target_compile_options(wc_${isa} PRIVATE ${${isa}_flags})
  if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
    # GCC does not align wide vectors on the stack of Windows, yet uses aligned moves for them.
    target_compile_options(wc_${isa} PRIVATE -Wa,-muse-unaligned-vector-move)
  endif()
  if(CMAKE_C_FLAGS MATCHES "-fsanitize=")
    # These checks keep every inlined temporary in memory, and the files then take minutes.
    target_compile_options(wc_${isa} PRIVATE -fno-sanitize-address-use-after-scope
      -fno-sanitize=null,alignment,object-size,pointer-overflow,bounds)
  endif()
  target_compile_definitions(wc_${isa} PRIVATE WC_ISA=${isa})
  list(APPEND objects $<TARGET_OBJECTS:wc_${isa}>)
endforeach()
set(WC_CORE_OBJECTS ${objects} PARENT_SCOPE)

if(WC_SHARED)
  add_library(wellcentered SHARED ${objects})
else()
  add_library(wellcentered STATIC ${objects})
endif()
add_library(WellCentered::core ALIAS wellcentered)
set_target_properties(wellcentered PROPERTIES EXPORT_NAME core LINKER_LANGUAGE C
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(wellcentered INTERFACE
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(wellcentered PRIVATE m $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)

# The same code with its inner functions in reach, for tests and benchmarks.
add_library(wc_inner STATIC EXCLUDE_FROM_ALL ${objects})
set_target_properties(wc_inner PROPERTIES LINKER_LANGUAGE C)
target_include_directories(wc_inner INTERFACE include src)
target_link_libraries(wc_inner INTERFACE m $<TARGET_NAME_IF_EXISTS:OpenMP::OpenMP_C>)

include(cmake/install.cmake)
