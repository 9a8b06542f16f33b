/* The library's encoder, for --clean and --to rle-dib. It writes into the converter's `encoded`. */
#ifndef RLG_TOOLS_ENCODER_H
#define RLG_TOOLS_ENCODER_H

#include "convert/converter.h"

/* Returns false if there is no memory. The caller frees `encoder_memory`. */
bool configure_encoder(struct converter *converter);

/* Empties `encoded`, and lets the next file take what is left of --max-output-bytes. */
bool start_encoding(struct converter *converter);

#endif
