/* --clean: writes an input again in its own format, and checks the result before it leaves. */
#ifndef RLG_TOOLS_CLEANING_H
#define RLG_TOOLS_CLEANING_H

#include "convert/converter.h"

/* Returns false if there is no memory. The caller frees `verifier_memory`. */
bool configure_verifier(struct converter *converter);

void clean_input(struct converter *converter);

#endif
