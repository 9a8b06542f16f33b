/* What cleaning does to a picture: its scratch memory, its palette's entries and its alpha. */
#include "formats/cleaner.h"
#include "pixels/flatten.c"
#include "pixels/usage.c"
#include "pixels/usage.h"
