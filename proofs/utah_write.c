/* Utah RLE's writer. */
#include "formats/utah/write.c"
