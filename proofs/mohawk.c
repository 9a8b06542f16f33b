/* Mohawk archives: the directory, the survey of their bytes, and the search for their images. */
#include "containers/mohawk/mohawk.c"
#include "containers/mohawk/mohawk.h"
#include "containers/mohawk/spans.c"
#include "containers/mohawk/spans.h"
#include "containers/mohawk/survey.c"
#include "containers/mohawk/tables.h"
