/* Reads the file of --policy, through inih. */
#ifndef RLG_TOOLS_POLICY_FILE_H
#define RLG_TOOLS_POLICY_FILE_H

#include "text/outcome.h"

/*
 * Adds the file's settings to the options, which then point into `values`, an empty buffer. Unless
 * it returns STATUS_VALID, it has printed an error.
 */
enum status read_policy_file(struct options *options, struct buffer *values);

#endif
