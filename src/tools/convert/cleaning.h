/* --clean: writes an input again in its own format, from its picture alone. */
#ifndef RLG_TOOLS_CLEANING_H
#define RLG_TOOLS_CLEANING_H

#include "convert/converter.h"

void clean_input(struct converter *converter);

#endif
