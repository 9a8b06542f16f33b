#include "size_bound.h"

const struct allowance rle_dib_allowance = {.file = 6, .image = 9, .row = 5, .pixel = 11};
const struct allowance rle_dib_2007_allowance = {.file = 5, .image = 9, .row = 5, .pixel = 11};
