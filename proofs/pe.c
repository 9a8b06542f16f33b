/* The resources of a PE file. */
#include "containers/pe/pe.c"
#include "containers/pe/duplicates.c"
#include "containers/pe/members.c"
#include "containers/pe/names.c"
#include "containers/pe/sections.c"
#include "containers/pe/tree.c"
