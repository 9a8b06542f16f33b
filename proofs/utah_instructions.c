/* Utah RLE's instructions. They are a unit of their own, because their painter's types slow the
 * proofs of the steps. */
#include "formats/utah/instructions.c"

// Prove with tactics: single_bit
