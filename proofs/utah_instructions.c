/* Utah RLE's instructions. Apart from the steps, their painter cannot slow the steps' proofs. */
#include "formats/utah/instructions.c"

// Prove with tactics: single_bit
