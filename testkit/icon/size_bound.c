#include "size_bound.h"

const struct allowance icon_allowance = {.file = 6, .image = 56, .colour = 4, .row = 7, .pixel = 5};
