/* --fix: replaces an input by one without its harmless faults. */
#ifndef RLG_TOOLS_FIXING_H
#define RLG_TOOLS_FIXING_H

#include "convert/converter.h"

/* Makes the fixed file an output, unless the input needs nothing or would still be refused. */
void fix_input(struct converter *converter);

/* Call this once that output has replaced the input. The outcome is then about the new file. */
void report_on_fixed_file(struct converter *converter);

#endif
