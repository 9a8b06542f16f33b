/* The spans that account for an archive's bytes. */
#include "containers/spans.c"
#include "containers/spans.h"
