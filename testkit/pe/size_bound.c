#include "size_bound.h"

/* All that lies outside its members counts as unchecked. */
const struct allowance pe_allowance = {0};
