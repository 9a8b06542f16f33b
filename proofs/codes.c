/* The table of codes. It stands alone, since its many strings would slow every other proof. */
#include "core/codes.c"
