#include "kernels/kernels.h"

extern const wc_kernels wc_kernels_portable, wc_kernels_avx2, wc_kernels_avx512;

const wc_kernels *wc_kernels_available(int rank) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl") && rank-- == 0)
    return &wc_kernels_avx512;
  if (__builtin_cpu_supports("avx2") && rank-- == 0)
    return &wc_kernels_avx2;
#endif
  return rank == 0 ? &wc_kernels_portable : NULL;
}
