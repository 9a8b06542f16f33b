#include "size_bound.h"

const struct allowance bmp_allowance = {.file = 146, .colour = 4, .row = 2, .pixel = 4};
const struct allowance dib_allowance = {.file = 146, .colour = 4, .row = 2, .pixel = 4};
