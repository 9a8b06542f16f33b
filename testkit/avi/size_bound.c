#include "size_bound.h"

const struct allowance avi_allowance = {
    .file = 248, .image = 30, .colour = 36, .row = 2, .pixel = 4};
