/*
 * Reads the file of --baseline, through Jansson. It is opened before the sandbox is entered, since
 * --framed lets nothing be opened afterwards, and parsed inside.
 */
#ifndef RLG_TOOLS_BASELINE_FILE_H
#define RLG_TOOLS_BASELINE_FILE_H

#include "run/baseline.h"

#include <stdio.h>

/* Unless these return STATUS_VALID, they have printed an error. The caller closes the file. */
enum status open_baseline_file(const struct options *options, FILE **file);
enum status read_baseline_file(const struct options *options, FILE *file,
                               struct baseline *baseline);

#endif
