#include "size_bound.h"

const struct allowance tbmp_allowance = {.file = 18, .colour = 3, .row = 6, .pixel = 3};
