/* AVI's writer. */
#include "containers/avi/write.c"
