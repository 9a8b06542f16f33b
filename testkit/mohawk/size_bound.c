#include "size_bound.h"

const struct allowance mohawk_allowance = {.file = 37, .image = 26};
