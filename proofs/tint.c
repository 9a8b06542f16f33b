/* The palette that tints. The only cast is that of the caller's table, from void to bytes. */
#include "pixels/tint.c"

// Options: -wp-model +cast
// Prove with z3: tinted
