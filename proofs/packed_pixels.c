/* Rows of packed indices and of bit fields. */
#include "pixels/bit_fields.c"
#include "pixels/packed_indices.c"
