/* --extract: writes the bytes that a picture does not show, and an archive's members. */
#ifndef RLG_TOOLS_EXTRACTING_H
#define RLG_TOOLS_EXTRACTING_H

#include "convert/converter.h"

void extract_from_input(struct converter *converter);

#endif
