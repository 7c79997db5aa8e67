/* Loops over an element's corners are several times quicker once their length is a constant. */
#ifndef WC_BASE_INLINE_H
#define WC_BASE_INLINE_H

#define WC_INLINE static inline __attribute__((always_inline))

/* Calls a WC_INLINE function whose first parameter is a dimension, from 1 to 3. */
#define WC_WITH_DIMENSION(dimension, function, ...)                                                \
  ((dimension) == 2   ? function(2, __VA_ARGS__)                                                   \
   : (dimension) == 3 ? function(3, __VA_ARGS__)                                                   \
                      : function(1, __VA_ARGS__))

#endif
