#include "size_bound.h"

const struct allowance pcx_allowance = {.file = 129, .colour = 3, .row = 8, .pixel = 8};
