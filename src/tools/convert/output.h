/* Sends finished pictures to standard output or to files, within the output limits. */
#ifndef RLG_TOOLS_OUTPUT_H
#define RLG_TOOLS_OUTPUT_H

#include "convert/converter.h"

/* Checks a number of outputs, and the least that their bytes add up to, against the limits. */
bool outputs_within_limits(struct converter *converter, uint64_t outputs, uint64_t bytes);

/* How many more bytes --max-output-bytes allows for this input. */
uint64_t output_bytes_left(const struct converter *converter);

/* Records that the input passes that limit, and returns false. */
bool refuse_output_bytes(struct converter *converter);

/* Writes the picture that is in `pixels`, in the format of --to. */
bool output_picture(struct converter *converter, struct picture picture);

/* `picture` is only for the report, and may be 0 by 0. */
bool output_bytes(struct converter *converter, const void *bytes, size_t size,
                  struct picture picture);

/* Gives the input's files their names if all went well, and drops its outputs otherwise. */
void finish_output(struct converter *converter);

#endif
