/* The cleaner of BMP files and packed DIBs. */
#include "formats/microsoft/clean.c"
